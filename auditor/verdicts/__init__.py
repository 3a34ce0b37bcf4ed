"""What stands between a search and its verdict, and the results that users get."""
