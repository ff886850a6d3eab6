"""From text to a grammar, starting at `reader.py`. `registry.py` lists the notations."""
