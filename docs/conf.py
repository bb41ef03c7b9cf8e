"""Sphinx configuration. The book's name comes from settings.ini."""

from configparser import ConfigParser
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx

_settings = ConfigParser()
_settings.read(Path(__file__).parents[1] / "settings.ini")
project = html_title = _settings["DEFAULT"]["title"]
author = _settings["DEFAULT"]["author"]
release = _settings["DEFAULT"]["version"]

extensions = ["myst_nb", "sphinx_copybutton", "sphinx-mathjax-offline"]
nb_execution_mode = "off"  # pages show the outputs stored in the notebooks
myst_enable_extensions = ["dollarmath"]
myst_dmath_double_inline = True
myst_heading_anchors = 3
smartquotes = False

html_theme = "sphinx_book_theme"
html_theme_options = {"navbar_persistent": [], "use_fullscreen_button": False}
html_static_path = ["_static"]
html_css_files = ["book.css"]
html_show_copyright = False
html_show_search_summary = False  # a browser cannot fetch the summaries from a folder
html_sourcelink_suffix = ""


def _displays_as_written(app: Sphinx, document: nodes.document) -> None:
    "Sphinx would wrap a display of several lines in an environment that forbids its number."
    for display in document.findall(nodes.math_block):
        display.children = [nodes.Text(rf"\[{display.astext()}\]")]
        display["nowrap"] = display["no-wrap"] = True


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _displays_as_written)
