# @package instances.uncertain_file
generator: uncertain_file
file: ???
