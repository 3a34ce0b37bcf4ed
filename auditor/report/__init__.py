"""Results as text, HTML, LaTeX, tests and pictures."""
