"""Ways to find the highest plane that cuts a cone."""
