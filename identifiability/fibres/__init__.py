"""One exact parameter, and the other parameters that have its cumulants."""
