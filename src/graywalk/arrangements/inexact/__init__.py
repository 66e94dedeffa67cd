"""What to make of numbers that may have been rounded."""
