"""Configures the native portfolio, and runs it. Nothing here knows where a model came from."""
