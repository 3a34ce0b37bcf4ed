"""The ways to search for a failure of a claim, and the choice among them."""
