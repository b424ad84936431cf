"""JSON Schemas of the problem and experiment files, for editors."""
