"""What all of the service needs: settings, errors, problem documents, logs and metrics."""
