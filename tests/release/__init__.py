"""The records of past releases, and the test that holds later commits to them."""
