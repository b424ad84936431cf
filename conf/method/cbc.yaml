# @package methods.cbc
method: exact
backend: cbc
