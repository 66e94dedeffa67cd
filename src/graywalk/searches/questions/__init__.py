"""The searches of `entry_points.py`: values for each batch, and what is kept of them."""
