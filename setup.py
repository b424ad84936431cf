"""List the packages, whose folders are spread over the top level (see pyproject.toml)."""

from setuptools import find_packages, setup

FOLDERS = ["generators", "runners", "analysis", "conf"]
packages = {"frpexp", *(f"frpexp.{folder}" for folder in FOLDERS)}
packages |= {f"frpexp.{name}" for name in find_packages("frpexp")}
packages |= {f"frpexp.{folder}.{name}" for folder in FOLDERS for name in find_packages(folder)}
setup(packages=sorted(packages))
