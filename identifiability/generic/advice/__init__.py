"""The smallest changes that make a model, or one of its edges, identifiable."""
