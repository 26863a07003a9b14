"""The site: `sphinx-build -W docs build/site`, after `pip install -e '.[docs]'`."""

import re

import sleepradio

project = "sleepradio"
release = sleepradio.__version__

# There is no intersphinx and no MathJax, so that building and reading need no network.
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

myst_heading_anchors = 4
highlight_language = "none"

autodoc_default_options = {"members": True, "member-order": "bysource"}
autodoc_typehints = "none"  # the docstrings describe the arguments in words
autodoc_inherit_docstrings = False
napoleon_use_ivar = True  # or a field that is also a slot would be described twice
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"sleepradio {release}"
html_show_copyright = False
html_copy_source = False


def add_contents(app, page, source):
    """Make an index page's links its table of contents, so that the pages stay plain Markdown."""
    if page.rpartition("/")[2] == "index":
        linked = dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\)", source[0]))
        source[0] += "\n```{toctree}\n:hidden:\n" + "\n".join(linked) + "\n```\n"


def tidy_signature(app, kind, name, value, options, signature, returns):
    """attrs shows a default that a factory makes as NOTHING. Only results, which users do not make,
    have such fields, so they go without a signature."""
    if signature:
        return "" if "=NOTHING" in signature else signature.replace("=Ellipsis", "=..."), returns
    return None


def setup(app):
    app.connect("autodoc-process-signature", tidy_signature)
    app.connect("source-read", add_contents)
