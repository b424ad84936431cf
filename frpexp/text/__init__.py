"""The one reader of what users type and save: bytes to text, documents, tables, numbers and units."""
