"""The steps of `precedence.apply_precedence`: finding conflicts, and rewriting them away."""
