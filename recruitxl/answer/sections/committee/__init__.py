"""The sections that set a trial beside its target and deadline, as a committee wants them."""
