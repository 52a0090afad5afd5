"""A plan's paths, figures and faults, worked out from the model alone."""
