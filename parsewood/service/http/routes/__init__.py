"""The routes. Each loads its fields, makes one call and returns the result."""
