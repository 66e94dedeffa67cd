"""The rules for children, a folder for each kind of object."""
