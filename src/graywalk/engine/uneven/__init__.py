"""Trees whose nodes differ in their numbers of children, and the rules for those."""
