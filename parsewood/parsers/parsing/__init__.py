"""What every parser shares: its task and outcome, the deduction engine and the trace."""
