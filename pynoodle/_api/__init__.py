"""What users call. `surface` lists it, and loads it only when it is first needed."""
