"""Whether the cumulants tell two graphs apart, and the class of graphs that they do not."""
