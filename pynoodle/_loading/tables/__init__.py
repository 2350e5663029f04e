"""From tables to a model's parameters, sizes and labels."""
