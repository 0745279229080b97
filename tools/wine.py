"""Run Windows programs on Debian's wine 8."""

import contextlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path


@contextlib.contextmanager
def server(prefix: Path) -> Iterator[None]:
    """Keep one server up. Wine's own stops after each program, and may drop the next as it does."""
    prefix.mkdir()
    os.environ |= {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all"}
    subprocess.check_call(["wineserver", "--persistent"])
    try:
        subprocess.check_call(["wineboot"])  # now, or its services would hold a program's pipe open
        run("winecfg", "-v", "win10")  # CPython needs more than the default, Windows 7
        yield
    finally:
        subprocess.call(["wineserver", "--kill"])
        subprocess.call(["wineserver", "--wait"])


def run(*command: str | Path, cwd: Path | None = None) -> None:
    """Relay its output through a pipe, since CPython finds wine's handle to a file invalid."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    sys.stdout.flush()
    with subprocess.Popen(["wine", *command], cwd=cwd, bufsize=0, **pipes) as process:
        process.stdin.close()
        with open(sys.stdout.fileno(), "wb", buffering=0, closefd=False) as unbuffered:
            shutil.copyfileobj(process.stdout, unbuffered)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
