"""The HTTP service: the API and the explorer, behind the same access checks."""
