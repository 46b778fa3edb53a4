"""One question, one answer: settings go in, and sections come out, for every face.

`inputs` turns settings into a trial and its assumptions, `results` holds the numbers that all
share, and each of the `sections` gives one topic's figures, blocks and JSON keys.
"""
