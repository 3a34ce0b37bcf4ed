"""The worst ratio of the best welfare to a rule's expected welfare.

The code works with its inverse, the `share`, which is always finite: 0 is an unbounded ratio.
An `optimum` is any outcome that competes for the best welfare. Sets of edges are bit masks.
"""
