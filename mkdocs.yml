site_name: gapsmt
site_dir: build/site
strict: true
theme:
  name: readthedocs
  highlightjs: false # it would come from another site
hooks: [docs/hooks.py]
exclude_docs: |
  hooks.py
  __pycache__/
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - index.md
  - Guide:
      - guide/tutorial.md
      - guide/translator.md
      - guide/researcher.md
      - guide/spelling.md
      - guide/documents.md
      - guide/corpora.md
      - guide/sentence-alignment.md
      - guide/text.md
      - guide/training.md
      - guide/tuning.md
      - guide/neural.md
      - guide/cluster.md
      - guide/memory.md
      - guide/learning.md
      - guide/completion.md
      - guide/glossary.md
      - guide/explain.md
      - guide/scoring.md
      - guide/server.md
      - guide/moses.md
  - Reference:
      - reference/commands.md
      - reference/api.md
      - reference/formats.md
      - reference/limits.md
      - reference/alignment.md
      - reference/textbook-models.md
      - reference/bank.md
      - reference/language-model.md
      - reference/architecture.md
  - Research:
      - research/method.md
      - research/unknown-words.md
      - research/results.md
      - research/paper.md
      - research/strategies.md
      - research/refine.md
      - research/word-based.md
