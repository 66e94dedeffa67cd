"""The linear maps that permute the hyperplanes of an arrangement."""
