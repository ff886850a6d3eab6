"""The compiled CYK parser for binary LCFRS rules, and the tables that it reads."""
