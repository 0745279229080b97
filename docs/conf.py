"""How Sphinx builds the manual: the Markdown pages, and a reference from the docstrings."""

from typing import Any

import tailtiles

project = "tailtiles"
release = tailtiles.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build", "description.md"]  # the latter is for a package index

myst_heading_anchors = 3
default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True, "inherited-members": True}
autodoc_typehints = "none"  # the docstrings give the types, in words
napoleon_google_docstring = False
napoleon_use_param = napoleon_use_rtype = False
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"
# The pages under reference/ and those of the jobs are linked by tables that read well as plain
# Markdown, so their place in the sidebar is given here.
SIDEBAR = {
    "usage": "from_scipy walks rare_losses fitting own_model own_maps compiled other_libraries",
    "api": "reference/*",
}

html_theme = "pydata_sphinx_theme"
html_title = f"tailtiles {release}"
html_theme_options = {"show_toc_level": 2}
# These pages have none under them, and so nothing to list beside them.
html_sidebars = {
    page: [] for page in ("method", "accuracy", "performance", "reproducibility", "architecture")
}
html_show_copyright = html_show_sourcelink = False


def add_sidebar(_: Any, page: str, source: list[str]) -> None:
    """End a page's source with its hidden table of contents."""
    if page in SIDEBAR:
        entries = "\n".join(SIDEBAR[page].split())
        source[0] += f"\n```{{toctree}}\n:hidden:\n:glob:\n\n{entries}\n```\n"


def setup(app: Any) -> None:
    """Sphinx calls this."""
    app.connect("source-read", add_sidebar)
