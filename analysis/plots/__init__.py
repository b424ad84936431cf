"""The figures. Each function takes numbers and names, and returns a Matplotlib figure."""
