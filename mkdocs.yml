site_name: auditor
site_description: Prove that a mechanism is strategyproof, or get a counterexample that replays.
site_dir: build/site
use_directory_urls: false
exclude_docs: "*.py"
theme:
  name: readthedocs
  highlightjs: false
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight:
      noclasses: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
nav:
  - index.md
  - tutorial.md
  - Auditing a rule:
      - fields.md
      - mechanisms.md
      - verdicts.md
      - definitions.md
      - ratios.md
      - design.md
      - counterexamples.md
  - Real data:
      - data.md
      - inspect.md
  - In your project:
      - gate.md
      - libraries.md
      - problems.md
  - Look-up:
      - paper.md
      - performance.md
      - trust.md
      - architecture.md
      - reference.md
