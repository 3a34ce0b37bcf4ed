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
  - Your field:
      - school-choice.md
      - voting.md
      - fair-division.md
      - metric-problems.md
      - paper.md
  - Auditing a rule:
      - mechanisms.md
      - verdicts.md
      - definitions.md
      - ratios.md
      - bounds.md
      - libraries.md
      - problems.md
      - scaling.md
  - Counterexamples:
      - format.md
      - show.md
      - sketches.md
  - Real data:
      - data.md
      - inspect.md
  - In your project:
      - gate.md
      - testing.md
  - Look-up:
      - reference.md
      - performance.md
      - architecture.md
      - trust.md
