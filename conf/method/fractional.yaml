# @package methods.fractional
method: fractional
