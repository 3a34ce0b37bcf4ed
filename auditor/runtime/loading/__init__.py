"""Finding the mechanism that a name, a path or a function stands for."""
