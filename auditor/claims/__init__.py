"""Each claim turns a question about a rule into a result."""
