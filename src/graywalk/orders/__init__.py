"""Which row comes next, and at which index. Each order serves several families."""
