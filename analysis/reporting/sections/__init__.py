"""The sections of the report. Each is a function from an Evaluation to a Section."""
