"""Blocks as Word, HTML or plain text. A renderer knows no section by name."""
