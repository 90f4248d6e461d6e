"""The bit-sliced filter: rules out pairs by the grams they lack, 512 texts at a time."""
