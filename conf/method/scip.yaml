# @package methods.scip
method: exact
backend: scip
