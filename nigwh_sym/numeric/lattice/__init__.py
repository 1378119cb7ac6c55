"""Integrals of products of sines and Λ along vertical lines, by the trapezoid rule and residues."""
