"""The exact search for vectors: matrix products rule out pairs, and the oracle settles the rest."""
