"""From a plan to a file, a picture or a notebook's view."""
