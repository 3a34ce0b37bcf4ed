"""Whether two versions of a mechanism give the same lottery on every profile."""
