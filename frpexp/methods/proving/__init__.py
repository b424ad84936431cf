"""What the exact methods share: questions to a back end, the level search, and ties of objectives."""
