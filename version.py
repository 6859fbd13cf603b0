"""The release, apart from `__init__.py` so that any layer can import it without a circle."""

__version__ = "0.2.0"
