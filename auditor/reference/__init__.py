"""Brute force, written to be obviously right. The tests hold every engine to it.

It calls a plain function on real lists, for every profile and every way the draws can fall. It
restates the problems, the kinds of report and the values that fit them, so that a mistake in an
engine or in the model shows as a disagreement. It is for the smallest sizes only.
"""
