"""Trees in which all nodes of a level have equally many children."""
