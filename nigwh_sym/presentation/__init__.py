"""Derivations, LaTeX, plots and the report."""
