site_name: frpexp
site_description: Computational experiments in optimisation under fuzzy and random uncertainty
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  anchors: warn
  unrecognized_links: warn
not_in_nav: /source/
watch: [README.md, CONTRIBUTING.md]

# The hook adds the README, CONTRIBUTING.md and the reference, and turns formulas into MathML.
hooks: [scripts/docs_hooks.py]

theme:
  name: material
  font: false  # The theme would fetch its fonts from the web, and the site must work without a network.
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

markdown_extensions:
  - admonition
  - tables
  - pymdownx.arithmatex: {generic: true}
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as on GitHub, so that one link serves both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            extensions: [scripts/docs_hooks.py:ExampleSections]
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

# A page under docs/ that is not listed here is added to "More".
nav:
  - Start:
      - index.md
      - tutorial.md
      - own-problems.md
      - glossary.md
  - Problems:
      - problem-files.md
      - uncertainty.md
      - models.md
      - generators.md
      - dialogues.md
  - Methods:
      - methods.md
      - exact.md
      - tolerances.md
      - heuristics.md
      - extending.md
  - Experiments:
      - experiments.md
      - budgets.md
      - tuning.md
      - timing.md
      - mlflow.md
      - clusters.md
      - guarantees.md
  - Results:
      - report.md
      - statistics.md
      - result-tables.md
      - reviewing.md
      - studies.md
  - Reference:
      - commands.md
      - python.md
      - reference.md
      - performance.md
      - systems.md
      - upgrading.md
      - citing.md
  - Development:
      - contributing.md
      - architecture.md
