"""Result folders, CSV files, workbooks and DataFrames, read into one checked table of runs."""
