"""Check a filled-in template: its formulas against the template's, and its saved answers.

`saved` reads the file, `grammar` says what a formula means, `originals` has the templates as they
were issued, `formulas` compares with those, and `answers` sets the cells beside Python and R.
"""
