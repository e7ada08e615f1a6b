"""The lock around every use of LSODA, by `odeint` or by `solve_ivp`.

In SciPy 1.15 it keeps its state in Fortran's common blocks, so two threads would spoil each
other's solutions. The warning filters that catch its failures are shared by all threads too.
"""

import threading

LOCK = threading.Lock()
