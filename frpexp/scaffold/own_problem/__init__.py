"""The files that `frpexp new --own-problem` copies."""
