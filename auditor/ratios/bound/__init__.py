"""The best ratio that any ordinal lottery reaches: a game of lotteries against weightings."""
