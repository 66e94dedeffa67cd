"""The sequence class, and the parts of a family: order, form and extras."""
