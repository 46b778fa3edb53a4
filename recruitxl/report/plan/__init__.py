"""The extra centres needed and the centres' rates, as text and plots."""
