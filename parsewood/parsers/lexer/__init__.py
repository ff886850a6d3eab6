"""From a user's text or tokens to the terminals that match at each position."""
