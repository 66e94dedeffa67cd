"""Sums that do not depend on the order of their terms, since they are kept in integers."""
