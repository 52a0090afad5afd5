"""From an instance to the core's arrays of whole numbers, and from its routes back to a plan."""
