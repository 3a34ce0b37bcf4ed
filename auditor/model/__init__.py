"""Problems, rankings, weights, draws and the decorator. This layer imports no other."""
