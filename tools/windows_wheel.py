"""Cross-build a wheel for Windows into dist/: ``python tools/windows_wheel.py``.

It needs the ``dev`` extra, and an x86-64 Debian with the mingw-w64 and wine that .ci/run lists.
Wine runs the build's check of its own arithmetic.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import windows_python
import wine
from builds import MINGW, ROOT
from windows_python import TAG, VERSION

PYTHON_DLL = f"python{VERSION.replace('.', '')}.dll"
# CPython's own, and the parts of Windows that it stands on. The old msvcrt.dll is not one.
STOCK_DLLS = re.compile(rf"{PYTHON_DLL}|kernel32\.dll|api-ms-win-crt-[\w-]+\.dll", re.IGNORECASE)


def ucrt_specs() -> str:
    """Make gcc link CPython's C runtime, the UCRT, where Debian's links the old one.

    With one runtime there is one heap, so nothing can be allocated in one and freed in the other.
    """
    specs = subprocess.check_output([MINGW, "-dumpspecs"], encoding="utf-8")
    return specs.replace("-lmsvcrt", "-lucrt")


def build_details(home: Path) -> str:
    """What meson would ask the interpreter, in the form of PEP 739."""
    details = {
        "schema_version": "1.0",
        "base_prefix": str(home),
        "platform": "win-amd64",
        "language": {"version": VERSION},
        "implementation": {"name": "cpython"},
        "abi": {
            "flags": [],
            "extension_suffix": f".{TAG}-win_amd64.pyd",
            "stable_abi_suffix": ".pyd",
        },
        "libpython": {"dynamic": PYTHON_DLL, "link_extensions": True},
        "c_api": {"headers": "include"},
    }
    return json.dumps(details)


def cross_file(packages: Path, specs: Path) -> str:
    """The tools, and the Windows NumPy. The flags of the arithmetic are meson.build's own."""
    prefix = MINGW.removesuffix("gcc")
    return f"""
[host_machine]
system = 'windows'
cpu_family = 'x86_64'
cpu = 'x86_64'
endian = 'little'

[binaries]
c = ['{MINGW}', '-specs={specs}', '-D_UCRT']
ar = '{prefix}ar'
strip = '{prefix}strip'
exe_wrapper = 'wine'

[properties]
# Meson's trial of Cython ignores the build details, and would take this machine's Python.h.
skip_sanity_check = true
numpy-include-dir = '{packages}/numpy/_core/include'

[built-in options]
# CPython 3.11's headers define this only for Microsoft's compiler.
c_args = ['-DMS_WIN64=']
cython_args = ['-I', '{packages}']
"""


def check_imports(wheel: Path) -> None:
    """Stop if an extension needs a DLL that a user may not have."""
    with zipfile.ZipFile(wheel) as archive:
        binaries = [archive.read(name) for name in archive.namelist() if name.endswith(".pyd")]
    dlls = sorted({dll.decode() for binary in binaries for dll in windows_python.imports(binary)})
    print(f"{len(binaries)} extensions import {', '.join(dlls)}")
    if PYTHON_DLL not in dlls or not all(map(STOCK_DLLS.fullmatch, dlls)):
        raise SystemExit("FAILED: these are not the DLLs of a stock CPython")


def build(home: Path, folder: Path) -> Path:
    """Build in the folder, for the interpreter at this home. A wine server must be up."""
    packages, specs = folder / "build-packages", folder / "ucrt.specs"
    details, cross = folder / "build-details.json", folder / "cross.ini"
    windows_python.install(packages, "numpy")
    specs.write_text(ucrt_specs(), encoding="utf-8")
    details.write_text(build_details(home), encoding="utf-8")
    cross.write_text(cross_file(packages, specs), encoding="utf-8")

    setup = f"--cross-file={cross}", f"-Dpython.build_config={details}"
    command = [sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT]
    command += [f"-Csetup-args={argument}" for argument in setup]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode:
        raise SystemExit(done.stdout.decode())

    # meson-python tags a wheel for the interpreter that runs it.
    tags = ["--python-tag", TAG, "--abi-tag", TAG, "--platform-tag", "win_amd64"]
    command = [sys.executable, "-m", "wheel", "tags", "--remove", *tags, *folder.glob("*.whl")]
    wheel = folder / subprocess.check_output(command, encoding="utf-8").strip()
    check_imports(wheel)
    return wheel


def main() -> None:
    """Build, and keep only the wheel."""
    with tempfile.TemporaryDirectory() as name, wine.server(Path(name) / "wine"):
        wheel = build(windows_python.unpack(Path(name)), Path(name))
        (ROOT / "dist").mkdir(exist_ok=True)
        print(shutil.copy(wheel, ROOT / "dist"))


if __name__ == "__main__":
    main()
