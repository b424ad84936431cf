"""What any kind of problem shares: the run and its budget, results, statuses, parameters and plug-ins.

Nothing here knows of a Problem or a Program, so an experiment can run on a problem of the user's own.
"""
