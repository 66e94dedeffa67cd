"""The corners and volume of one region, and the regions that hold given points."""
