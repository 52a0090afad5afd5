"""The problem, the options and the answer, as plain data in the input's own labels and units."""
