"""Files with a syntax of their own, and dicts and lists."""
