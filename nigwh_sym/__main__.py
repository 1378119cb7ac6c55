"""`python -m nigwh_sym` is the `nigwh` command."""

import sys

from nigwh_sym.cli import main

if __name__ == "__main__":
    sys.exit(main())
