"""The five sheets that go to a meeting, in both monitoring templates."""
