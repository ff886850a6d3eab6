"""Parsers for linear context-free rewriting systems."""
