# @package methods.ga
method: ga
