"""How the rows and columns of a table are laid out."""
