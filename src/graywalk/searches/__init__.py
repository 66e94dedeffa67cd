"""Work over a whole listing: in parallel, or to check it."""
