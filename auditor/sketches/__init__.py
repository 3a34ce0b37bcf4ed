"""Completing a half-written manipulation, or naming the facts in it that conflict."""
