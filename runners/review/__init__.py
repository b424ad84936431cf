"""Looking at a finished study again: one run, the recheck of all, and an archive for a reviewer."""
