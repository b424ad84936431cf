# @package methods.minlp
method: minlp
