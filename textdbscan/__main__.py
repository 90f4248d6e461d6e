"""`python -m textdbscan` is the `textdbscan` command."""

from textdbscan.cli import main

if __name__ == "__main__":
    main()
