# @package methods.enumerate
method: enumerate
