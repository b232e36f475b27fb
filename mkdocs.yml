site_name: spdecore
use_directory_urls: false  # so that site/index.html opens with no server
theme:
  name: material
  font: false  # no request to another host
hooks: [scripts/reference.py]
markdown_extensions: [tables, pymdownx.superfences]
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
  - tutorial.md
  - Using it: [pages.md, slides.md, audit.md, convergence.md, api.md, command-line.md, files.md, inference.md, serving.md]
  - The equations:
      [linear.md, heat.md, finite-differences.md, circle.md, line.md, fractional.md, square.md, reactions.md, jumps.md, wave.md, noise.md]
  - reference.md
  - About: [performance.md, extending.md, bibliography.md, changelog.md]
