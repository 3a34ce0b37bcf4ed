"""Ratios of welfare: a rule's worst, and the best that any rule can have."""
