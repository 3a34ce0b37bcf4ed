"""The solvers. No other package imports Z3 or HiGHS."""
