"""The parts of the `nigwh` command: its flags, its streams, its files and its progress bar.

Only `jobs` imports SymPy, and it is loaded once a command runs.
"""
