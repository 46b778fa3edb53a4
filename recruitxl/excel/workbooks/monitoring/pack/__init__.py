"""The five sheets that go to a meeting, in both monitoring templates.

They hold no statistics. Each shows named results that a template's Workings supplies, and that its
own module lists. A result may be anything while `w_ok` is 0, except an error.
"""
