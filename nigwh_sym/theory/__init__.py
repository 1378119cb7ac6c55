"""The process, its roots and cases, the Thorin measure, its moments, the factor and the law."""
