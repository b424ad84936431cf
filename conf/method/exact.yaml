# @package methods.exact
method: exact
