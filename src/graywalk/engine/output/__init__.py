"""From rows to blocks, tuples, other rows and text."""
