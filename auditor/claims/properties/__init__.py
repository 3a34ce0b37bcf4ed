"""Claims about one profile at a time. Each reads its case as a mechanism reads a profile."""
