# @package methods.memetic
method: memetic
