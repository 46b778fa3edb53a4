"""What a log says of each patient after their entry."""
