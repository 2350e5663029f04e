"""From a model and its data, through the MiniZinc compiler, to a flat model."""
