"""The compiled core, and beside it the built-in plugins."""
