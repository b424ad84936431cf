# @package methods.bisection
method: bisection
