"""Sphinx settings. Neither the build nor its pages may need a network."""

import warnings

import skentropy

# An example must not show a value that says nothing about its signal, unless it says why.
warnings.simplefilter("error", skentropy.SuspectEntropyWarning)

project = "skentropy"
author = "The skentropy developers"
copyright = author
release = skentropy.__version__

extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
exclude_patterns = ["_build", "_templates"]
templates_path = ["_templates"]
default_role = "literal"
myst_heading_anchors = 3
smartquotes = False  # docstrings quote string values, which must stay fit to copy

autodoc_typehints = "none"  # the docstrings give the types, with shapes
numpydoc_show_class_members = False

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "gallery",
    "ignore_pattern": r"quickstart\.py",
    "within_subsection_order": "FileNameSortKey",
    "abort_on_example_error": True,
    # Otherwise a script that has not changed is not run, even if the library or the data have.
    "run_stale_examples": True,
    "capture_repr": (),
    "download_all_examples": False,
    "image_srcset": ["2x"],
    "write_computation_times": False,
}

html_theme = "furo"
html_title = f"skentropy {release}"
html_static_path = ["_static"]
html_css_files = ["custom.css"]
