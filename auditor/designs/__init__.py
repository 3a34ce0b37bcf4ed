"""Whether any rule that makes no draws has some properties."""
