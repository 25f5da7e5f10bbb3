"""The simulator starts this file, with the path of a script. Python then finds the package that lies beside it."""

import sys

if sys.version_info < (3, 10):  # noqa: UP036 - an older Python must get this far to be told
    sys.exit("driftsim needs Python 3.10 or later; install one, and set DRIFTSIM_PYTHON to its path")

from driftsim._child import main

main(sys.argv[1])
