"""Speed and memory, as ratios within one run. Nothing else should run meanwhile.

    python -m benchmarks [PART ...] [--network FILE]

It needs EoN (the `benchmarks` extra) and a C compiler.
"""

import argparse
import logging
import warnings
from itertools import chain

from benchmarks import equations, events, measures, percolation, real, scale, timed
from benchmarks.timing import HEADINGS, table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "parts", nargs="*", help="percolation, events, measures, equations, real, scale or timed"
)
parser.add_argument(
    "--network", help="a file for `real`, `measures` and `timed`; by default a synthetic graph"
)
arguments = parser.parse_args()
parts = {
    "percolation": percolation.rows(),
    "events": events.rows(),
    "equations": equations.rows(),
    "measures": measures.rows(arguments.network),
    "real": real.rows(arguments.network),
    "scale": scale.rows(),
    "timed": timed.rows(arguments.network),
}
if unknown := set(arguments.parts) - set(parts):
    parser.error(f"there is no part {unknown.pop()}")
logging.disable(logging.WARNING)
warnings.filterwarnings("ignore", module="EoN")
table(HEADINGS, chain.from_iterable(parts[name] for name in arguments.parts or parts))
