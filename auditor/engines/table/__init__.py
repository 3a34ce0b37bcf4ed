"""Judging a claim on the table of every profile, with no further call of the rule."""
