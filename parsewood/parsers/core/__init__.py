"""What every layer needs: budgets, limits, errors, flat containers and general algorithms."""
