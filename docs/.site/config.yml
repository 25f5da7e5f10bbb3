# The settings of Zensical, in the format of MkDocs. stage.py adds the navigation, and paths start from its folder.
site_name: driftsim
site_description: The manual of driftsim, a simulator for mobile ad hoc networks
docs_dir: site-pages
site_dir: site

theme:
  # The theme would otherwise fetch its fonts from another host.
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
extra_css:
  - site.css

markdown_extensions:
  - md_in_html
  - sane_lists
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      # Headings get the same anchors as on a git host.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}
