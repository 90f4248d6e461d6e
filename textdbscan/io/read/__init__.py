"""A reader for each format, and the guesses that reading takes."""
