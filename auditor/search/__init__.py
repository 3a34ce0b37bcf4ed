"""Lazy rankings, enumerated draws, and the decision tree that their runs form."""
