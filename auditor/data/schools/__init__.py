"""School-choice data, which comes in three parts."""
