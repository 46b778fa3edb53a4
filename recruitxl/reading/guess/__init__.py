"""Guess how a sheet is laid out: its table, the roles of its columns, and its rule of counting.

A guess that the file does not bear out becomes a question, whose choices are options of `read`.
"""
