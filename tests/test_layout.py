"""Dependencies point one way, in the package and in the core."""

import ast
import graphlib
import re
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[1] / "src"


def in_order(needs):
    return list(graphlib.TopologicalSorter(needs).static_order())  # raises on a circle


def test_the_packages_modules_and_folders():
    modules, folders = {}, {}
    for path in (SOURCE / "tailtiles").rglob("*.py"):
        name = path.relative_to(SOURCE / "tailtiles").with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                base = (*name[: -node.level], *(node.module or "").split("."))
                base = tuple(filter(None, base))
                modules.setdefault(name, set()).update(
                    [base], [(*base, a.name) for a in node.names]
                )
                folders.setdefault(name[0], set()).update({base[0]} - {name[0]})
    assert ("_laws", "law") in in_order(modules)
    assert in_order(folders).index("_native") < in_order(folders).index("_base")


def test_the_cores_folders():
    folders = {}
    for path in (SOURCE / "core").rglob("*.[ch]"):
        own = path.relative_to(SOURCE / "core").parts[0]
        used = set(re.findall(r'#include "(\w+)/', path.read_text(encoding="utf-8"))) - {own}
        folders.setdefault(own, set()).update(used)
    assert in_order(folders).index("kernels") < in_order(folders).index("tiles")
