"""The parts of the HTML report: its data, its templates, its style and its script."""
