"""From a spec or a model, in either language, to a problem definition and its instances."""
