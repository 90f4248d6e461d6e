"""The package's version, where any module can read it."""

VERSION = "0.2.0"
