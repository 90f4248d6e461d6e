"""What the compiled code shares. It sees items and distances, never rows, files or options."""
