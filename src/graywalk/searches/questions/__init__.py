"""The searches of `questions_of_all.py`: values for each batch, and what is kept of them."""
