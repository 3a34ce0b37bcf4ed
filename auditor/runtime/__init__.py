"""Users' code: loading it, calling it, its draws, and the workers that it runs in."""
