"""Build a C or Cython extension against the installed tailtiles, as a user would."""

import importlib.util
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path
from types import ModuleType

import numpy as np

import tailtiles as tt

COMPILER = "gcc" if sys.platform == "win32" else "cc"


def build(source: Path, folder: Path) -> ModuleType:
    """Compile a copy of the source in the folder, and import it."""
    name, copy = source.stem, Path(shutil.copy(source, folder))
    if copy.suffix == ".pyx":
        subprocess.check_call(
            [sys.executable, "-m", "cython", "-I", tt.get_include(), copy], cwd=folder
        )
    library = folder / (name + sysconfig.get_config_var("EXT_SUFFIX"))
    headers = sysconfig.get_path("include"), np.get_include(), tt.get_include()
    options = ["-O2", "-shared", "-fPIC", "-DNPY_NO_DEPRECATED_API=NPY_2_0_API_VERSION"]
    options += [f"-I{path}" for path in headers]
    if sys.platform == "darwin":
        options += ["-undefined", "dynamic_lookup"]
    if sys.platform == "win32":  # where an extension links to Python's DLL, and to none of mingw's
        python = Path(sys.base_prefix, f"python{sysconfig.get_config_var('py_version_nodot')}.dll")
        options += ["-DMS_WIN64=", "-static", python]
    subprocess.check_call([COMPILER, copy.with_suffix(".c"), *options, "-o", library])
    spec = importlib.util.spec_from_file_location(name, library)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
