"""Turn rows into what a metric compares: texts, vectors or objects."""
