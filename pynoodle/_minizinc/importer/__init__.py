"""From a flat model to a Noodle model and its instance."""
