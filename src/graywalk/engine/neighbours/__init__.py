"""The rows that are one flip from a row, and a table in which to look them up."""
