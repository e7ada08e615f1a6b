"""Speed and memory, as ratios within one run. Nothing else should run meanwhile.

    python -m benchmarks [PART ...] [--school FILE] [--network FILE]

It needs EoN (the `benchmarks` extra) and a C compiler.
"""

import argparse
import logging
import warnings
from itertools import chain

from benchmarks import equations, events, measures, percolation, real, scale, startup, timed
from benchmarks.timing import HEADINGS, table

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument(
    "parts", nargs="*", help="percolation, equations, real, startup, events, measures, scale, timed"
)
parser.add_argument("--school", help="a timed record of a few hundred people; else one is invented")
parser.add_argument("--network", help="a large clustered network for `real`; else one is drawn")
arguments = parser.parse_args()
parts = {
    "percolation": percolation.rows(arguments.school),
    "equations": equations.rows(),
    "real": real.rows(arguments.network),
    "startup": startup.rows(arguments.school),
    "events": events.rows(),
    "measures": measures.rows(arguments.school),
    "scale": scale.rows(),
    "timed": timed.rows(arguments.school),
}
if unknown := set(arguments.parts) - set(parts):
    parser.error(f"there is no part {unknown.pop()}")
logging.disable(logging.WARNING)
warnings.filterwarnings("ignore", module="EoN")
table(HEADINGS, chain.from_iterable(parts[name] for name in arguments.parts or parts))
