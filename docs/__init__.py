"""The manual, and the scripts that build the site from the notebooks."""
