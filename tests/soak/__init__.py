"""Generated programs, held to the reference. `make soak` runs this package."""
