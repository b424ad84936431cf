"""The files that `frpexp new` copies."""
