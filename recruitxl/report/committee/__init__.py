"""The charts and phrases of the report for a trial's committee."""
