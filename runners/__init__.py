"""From an experiment file to journalled results: plan, Ray, limits, MLflow, batch jobs."""
