"""The parts of the `nigwh` command: its flags, its streams, its files and its progress bar.

Only `jobs` and `documents` import SymPy, and they are loaded once a command runs.
"""
