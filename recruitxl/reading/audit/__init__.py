"""What a reading leaves unexplained: unused columns and odd rows that could change the answer.

Each module here looks for one kind of evidence, and yields a `Question` whose choices are ways to
read the file. `settle` tries them, and asks only if they disagree.
"""
