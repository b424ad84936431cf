# @package methods.hybrid
method: hybrid
