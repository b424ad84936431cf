# @package methods.relaxation
method: relaxation
