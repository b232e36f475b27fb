site_name: spdecore
use_directory_urls: false  # so that site/index.html opens with no server
theme:
  name: material
  font: false  # no request to another host
hooks: [scripts/site_hooks.py]
markdown_extensions:
  - tables
  - md_in_html
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            filters: ["!^_"]
nav:
  - index.md
  - Learn:
      - tutorial.md
      - course/index.md
      - course/1-noise.md
      - course/2-modes.md
      - course/3-schemes.md
      - course/4-convergence.md
      - course/5-bias.md
      - course/6-reactions.md
      - course/7-estimation.md
  - Do a task: [linear.md, reactions.md, audit.md, convergence.md, inference.md, files.md, slides.md, serving.md]
  - Look up: [pages.md, api.md, reference.md, command-line.md, performance.md, changelog.md]
  - Understand:
      - heat.md
      - finite-differences.md
      - circle.md
      - line.md
      - square.md
      - fractional.md
      - jumps.md
      - noise.md
      - wave.md
      - bibliography.md
      - extending.md
