"""The manual and the docstrings: every example runs and prints what it says."""

import doctest
import inspect
import re
import subprocess
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import tailtiles as tt
from tailtiles import plot, stats

ROOT = Path(__file__).resolve().parents[1]
# The index only tells Sphinx to include the README.
PAGES = [ROOT / "README.md", *sorted(set(ROOT.glob("docs/*.md")) - {ROOT / "docs" / "index.md"})]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.M | re.S)


def public_objects():
    found = {"tailtiles": tt, "stats": stats}
    found |= {f"stats.{name}": getattr(stats, name) for name in stats.__all__}
    for module in tt, plot:
        for name in module.__all__:
            found[name] = thing = getattr(module, name)
            ours = [k for k in getattr(thing, "__mro__", ()) if "tailtiles" in k.__module__]
            members = {key: value for kind in ours[::-1] for key, value in vars(kind).items()}
            found |= {f"{name}.{key}": members[key] for key in members if key[0] != "_"}
    return found


PUBLIC = public_objects()


def run_examples(text, name, namespace):
    test = doctest.DocTestParser().get_doctest(text, namespace, name, name, 0)
    assert doctest.DocTestRunner().run(test, clear_globs=False).failed == 0
    namespace |= test.globs
    return len(test.examples)


@pytest.mark.parametrize("name", PUBLIC)
def test_docstring(name):
    text = inspect.getdoc(PUBLIC[name])
    assert text
    assert run_examples(text, name, {"np": np, "tt": tt}) or not callable(PUBLIC[name])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_code_blocks(page):
    """Shell blocks are left to .ci/run, which runs the README's."""
    namespace = {}
    for language, source in re.findall(BLOCK, page.read_text("utf-8")):
        if language == "pycon":
            assert run_examples(source, page.name, namespace)
        elif language == "python":
            exec(source, namespace)
        else:
            assert language in ("sh", "text", "cython", "c", "py")  # the last three are built below


@pytest.mark.compiler
def test_the_blocks_for_cython_and_c_build_as_written(tmp_path):
    blocks = dict(re.findall(BLOCK, (ROOT / "docs" / "compiled.md").read_text("utf-8")))
    for language, name in ("cython", "walk.pyx"), ("c", "jump.c"), ("py", "setup.py"):
        (tmp_path / name).write_text(blocks[language], "utf-8")
    use = """
import jump, walk, numpy as np, tailtiles as tt
sampler, rng = tt.Stable(1.5).sampler("staircase"), np.random.default_rng(1)
x = [walk.between(sampler, rng, 1, 2)]
x += [jump.between(sampler.capsule, rng.bit_generator.capsule, 1, 2)]
assert x == tt.stable(1.5, low=1, high=2, size=2, rng=1, method="staircase").tolist()
"""
    for arguments in ["setup.py", "build_ext", "-i"], ["-c", use]:
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr.decode(errors="replace")


@pytest.mark.parametrize(("gcc", "compiler"), [("gcc.exe", "mingw32"), (None, None)])
def test_the_manuals_setup_asks_for_mingw_where_windows_has_it(gcc, compiler):
    source = dict(re.findall(BLOCK, (ROOT / "docs" / "compiled.md").read_text("utf-8")))["py"]
    setuptools = mock.Mock()
    modules = {"setuptools": setuptools, "Cython.Build": mock.Mock(cythonize=lambda x, **_: x)}
    with (
        mock.patch.dict(sys.modules, modules),
        mock.patch("shutil.which", return_value=gcc),
        mock.patch("sys.platform", "win32"),
    ):
        exec(source, {})
    options = setuptools.setup.call_args.kwargs["options"]
    assert options.get("build_ext", {}).get("compiler") == compiler


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\((?!https)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    parameters = {"alpha", "beta", "loc", "scale", "parameterization", "state"}
    names = {name.rpartition(".")[2] for name in PUBLIC} - parameters
    assert [name for name in names if not re.search(rf"\b{name}\b", page)] == []


@pytest.mark.slow
def test_the_regressions_standard_errors_match_its_scatter():
    source = re.findall(BLOCK, (ROOT / "docs" / "own_model.md").read_text("utf-8"))[0][1]
    assert "default_rng(1)" in source
    scores = []
    for seed in range(25):
        exec(source.replace("default_rng(1)", f"default_rng({seed})"), found := {})
        scores.append((found["result"].x - [1.5, 0.3, np.log(0.5), 1, 2]) / found["errors"])
    # The root mean square of 25 normal scores has a standard error of 0.14.
    np.testing.assert_allclose(np.sqrt(np.mean(np.square(scores), axis=0)), 1, atol=0.45)
