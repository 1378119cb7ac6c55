"""Exact arithmetic: towers of square roots, rational functions, series, and normal forms."""
