"""The worst ratio between the optimum and what a rule achieves on average.

The code works with its inverse, the `share`, which is always finite: 0 is an unbounded ratio.
An `optimum` is any outcome that competes to be the best. Sets of edges are bit masks.
"""
