"""From text to a grammar. Each notation's `read(draft)` adds the rules that it finds."""
