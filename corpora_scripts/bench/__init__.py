"""The parts of benchmark.py. A new measurement is a function and a row in `cases.PARTS`."""
