site_name: refsynth
site_description: The reference implementation of depth-optimised CNOT and Clifford circuit synthesis
strict: true

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The site opens from the file system, and fetches nothing from any other host.
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.top, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate

extra:
  generator: false
  # doctools/hooks.py writes this script. The plugin `offline` adds one from the web unless a script
  # has "iframe-worker" in its name.
  polyfills: [assets/in-place-of-iframe-worker.js]

extra_css: [assets/site.css]

hooks: [doctools/hooks.py]

plugins:
  - search:
      # Words also part at underscores and dots, so "permutation" finds `allow_permutation`.
      separator: '[\s\-_,:!=\[\]()"`/]+|\.(?!\d)'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: null
            filters: ["!^_", "!^(proven_bound|request|origin)$"]
            heading_level: 3
            line_length: 88
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3
      # The same anchors as a repository's host gives the plain pages.
      slugify: !!python/object/apply:pymdownx.slugs.slugify { kwds: { case: lower } }

nav:
  - Home: index.md
  - Install and overview: overview.md
  - Tutorials:
      - tutorials/library.md
      - tutorials/port.md
      - tutorials/audit.md
      - tutorials/qiskit.md
  - Guides:
      - guides/synth.md
      - guides/devices.md
      - guides/machines.md
      - guides/size.md
      - guides/optimize.md
      - guides/rotations.md
      - guides/states.md
      - guides/faults.md
      - guides/audit.md
      - guides/exact.md
      - guides/ports.md
      - guides/interop.md
      - guides/drawing.md
  - Reference:
      - reference/command.md
      - reference/library.md
      - reference/methods.md
      - reference/formats.md
      - reference/circuit-formats.md
      - reference/searches.md
      - reference/proofs.md
      - reference/trusted.md
      - reference/architecture.md
  - Papers:
      - papers/line.md
      - papers/blocks.md
      - papers/dacsynth.md
      - papers/jiang.md
      - papers/approximate.md
      - papers/maslov-yang.md
  - Specification:
      - The method kms: specification/kms.md
      - The method blocks: specification/blocks.md
      - The method maslov-yang: specification/maslov-yang.md
      - specification/oracle.md
      - specification/traces.md
      - specification/certificates.md
      - specification/stored-formats.md
  - Measurements:
      - measurements/index.md
      - measurements/dense.md
      - measurements/routing.md
      - measurements/transpile.md
      - measurements/size.md
      - measurements/codes.md
      - measurements/rotations.md
      - measurements/speed.md
      - measurements/checks.md
      - measurements/papers.md
  - Glossary: glossary.md
  - Changelog: CHANGELOG.md
  - Contributing: CONTRIBUTING.md
