"""Where the work of synthesis runs: on threads, or on a cluster."""
