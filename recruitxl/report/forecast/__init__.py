"""A forecast, as text and as a fan chart."""
