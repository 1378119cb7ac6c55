"""Each command: its own flags, its help, and the answer that they ask for.

The library is imported inside each, so that help and a usage error need no SymPy.
"""

from nigwh_sym.cli.commands import factors, process, risks, writing
from nigwh_sym.cli.registry import COMMANDS

__all__ = ["COMMANDS", "factors", "process", "risks", "writing"]
