"""The interface of every law, and what follows from it: moments, tails and quantiles."""
