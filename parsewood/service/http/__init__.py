"""The Flask application: reading bodies, routes, schemas and the playground."""
