"""What commands share: their options, their trial, and how they run in a terminal."""
