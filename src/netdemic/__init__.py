"""Epidemics on contact networks: will it take off, how fast, how large, and which model to trust.

The public names are listed in `__init__.pyi`. They load on first use, so importing the package and
asking for help stay quick.
"""

import lazy_loader

from netdemic._support.version import __version__ as __version__

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
