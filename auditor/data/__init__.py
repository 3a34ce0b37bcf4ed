"""Reading the files that users bring, and writing outcomes for them."""
