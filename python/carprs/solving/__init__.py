"""Driving, stopping and saving a search."""
