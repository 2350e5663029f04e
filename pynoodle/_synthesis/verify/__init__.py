"""What is known of an operator: the types that it keeps, and its textbook name."""
