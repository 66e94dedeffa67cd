"""Kernels that count regions by deletion and restriction."""
