"""The `nigwh` command: arguments in, a document out. SymPy is imported once a command runs."""

from nigwh_sym.cli.app import main

__all__ = ["main"]
