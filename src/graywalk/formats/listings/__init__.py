"""Write a listing, and read one back."""
