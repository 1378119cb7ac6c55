"""Ruin and perpetual options."""
