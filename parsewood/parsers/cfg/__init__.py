"""Parsers for context-free grammars."""
