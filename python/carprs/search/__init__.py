"""The coordination of a search: what the core does next, and which results are kept.

Nothing here does I/O or touches single tasks.
"""
