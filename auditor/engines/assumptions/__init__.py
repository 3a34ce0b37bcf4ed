"""`--assume`: the swaps that it is about, trying them, and the table that follows from them."""
