"""The extrema and the first passage at a fixed time."""
