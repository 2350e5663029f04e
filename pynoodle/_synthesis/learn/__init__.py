"""The stage of synthesis that learns from solving the user's own instances."""
