"""Treebanks, and the weighted grammars that are read off them."""
