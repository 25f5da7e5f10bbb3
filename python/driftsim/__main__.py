"""`python -m driftsim` is the command, for those whose path lacks pip's folder of programs."""

import os
import subprocess
import sys

from ._program import environment, program

command = [str(program()), *sys.argv[1:]]
if sys.platform == "win32":
    sys.exit(subprocess.call(command, env=environment()))
os.execve(command[0], command, environment())
