"""The quicker search for one liar among complete rankings."""
