"""Judging a claim on the tree of lazy runs, leaf by leaf."""
