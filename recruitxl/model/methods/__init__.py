"""The four methods: what each supplies for totals, dates and chances to be built on it."""
