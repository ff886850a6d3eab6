"""The operations that every front end calls, their requests, and the choice of a parser."""
