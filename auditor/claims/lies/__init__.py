"""Claims that compare a truthful run with the runs that lies lead to, for any kind of report."""
