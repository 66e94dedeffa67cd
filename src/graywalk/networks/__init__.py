"""ReLU networks: their layers, their domain, and the exact arithmetic behind their kernels."""
