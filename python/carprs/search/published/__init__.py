"""The algorithms of the paper, and of the papers that it builds on."""
