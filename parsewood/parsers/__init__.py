"""Grammars, parsers and forests. Nothing here knows of HTTP or of a store."""
