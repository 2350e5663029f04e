"""From the neighbourhoods that a MiniZinc model declares to NoodleQL operators."""
