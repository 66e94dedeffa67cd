"""What long counts and searches share: their workers, and their checkpoint files."""
