"""The first stage of synthesis: programs from a grammar, scored and archived."""
