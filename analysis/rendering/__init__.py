"""The elements of a report (sections, tables, figures), and how each is written as HTML, LaTeX and text."""
