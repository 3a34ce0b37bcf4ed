"""Checks that a function's outcome depends on its arguments alone."""
