# @package instances.two_level
generator: two_level
