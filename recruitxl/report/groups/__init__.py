"""Groups, caps and screening, as text and charts."""
