"""MLflow as a view of the journal, kept up by a process of its own."""
