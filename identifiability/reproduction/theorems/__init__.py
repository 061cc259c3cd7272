"""The finite parts of the package's own theorems, which docs/mathematics proves."""
