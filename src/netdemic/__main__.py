"""`python -m netdemic` is the command line."""

import sys

from netdemic.cli import main

if __name__ == "__main__":
    sys.exit(main())
