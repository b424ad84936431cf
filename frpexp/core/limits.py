"""Limits on input, far above real use. Past one, input is refused before anything is allocated."""

FILE_BYTES = 1 << 30
"""The size of one input file, after decompression."""

NESTING = 50
"""The depth of lists and mappings in YAML or JSON."""

ALIAS_NODES = 10_000_000
"""The number of values that YAML aliases may add to a document."""

VARIABLES = 10_000_000
"""The number of variables, and of constraints, in one problem."""

DENSE_ENTRIES = 200_000_000
"""The number of entries in the dense coefficients of one problem."""

RUNS = 20_000_000
"""The number of runs in one experiment."""

ARCHIVE_BYTES = 1 << 30
"""The size of an archive that `frpexp verify` unpacks, after decompression."""

ARCHIVE_FILES = 100_000
"""The number of files in such an archive."""
