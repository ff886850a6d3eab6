"""Lark's grammar files."""
