# @package instances.production_plan
generator: production_plan
