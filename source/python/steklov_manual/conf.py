"""Sphinx's settings."""
import logging
import re

project = html_title = "steklov"
extensions = ["myst_parser", "breathe", "sphinx.ext.autodoc", "steklov_manual.formulas"]
smartquotes = False
highlight_language = "none"

myst_heading_anchors = 3
myst_enable_extensions = ["html_image", "dollarmath"]

breathe_default_project = "steklov"
breathe_domain_by_extension = {"h": "cpp"}
# Each header's page opens its namespace again, which Sphinx takes for a second declaration.
logging.getLogger("sphinx.sphinx.domains.cpp").addFilter(
    lambda record: not re.search(r"cpp:type:: (steklov|rim)'", record.getMessage()))

autodoc_mock_imports = ["steklov._core", "steklov._rim"]
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_member_order = "bysource"

# Sphinx's own theme. Its scripts are no modules, which a browser refuses from a local file.
html_theme = "alabaster"
html_theme_options = {"page_width": "1240px", "sidebar_width": "260px", "font_family": "system-ui, sans-serif",
                      "font_size": "16px", "code_font_size": "0.85em"}
html_sidebars = {"**": ["about.html", "searchbox.html", "navigation.html"]}
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_js_files = ["search-results.js"]
html_math_renderer = "matplotlib"
html_show_copyright = html_copy_source = False
# A summary would fetch its page, which a browser does not allow from a local file. search-results.js has its own.
html_show_search_summary = False
