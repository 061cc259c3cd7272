"""Order 2 alone at any size: Theorem D on small blocks, and small parts that fail."""
