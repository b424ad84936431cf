"""A result folder: the journal, and the tables that are made from it."""
