# @package methods.pla
method: pla
