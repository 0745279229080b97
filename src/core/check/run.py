"""Run the build's check of its own arithmetic: ``run.py stamp program [wrapper ...]``."""

import signal
import subprocess
import sys
from pathlib import Path

WINDOWS_SIGILL = 0xC000001D

stamp, program, *wrapper = sys.argv[1:]
status = subprocess.call([*wrapper, Path(program).resolve()])
# A cluster may build for a newer CPU than the one that it builds on.
if status not in (0, -signal.SIGILL, WINDOWS_SIGILL):
    raise SystemExit(
        "tailtiles: this build would not give exact results. Take fast-math, and any other option "
        "that changes floating-point arithmetic, out of CFLAGS and LDFLAGS."
    )
Path(stamp).touch()
