"""Claims that compare a profile with those that some changes make of it."""
