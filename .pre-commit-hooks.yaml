# No `types: [text]`: pre-commit takes a UTF-16 file for a binary one.
- id: aimms-check
  name: aimms-lsp check
  description: Find the mistakes in AIMMS text data files.
  entry: aimms-lsp check --force-exclude --only-data
  language: python
  files: (?i)\.(txt|dat|inp|ams)$
  require_serial: true
- id: aimms-format
  name: aimms-lsp format
  description: Align the tables in AIMMS text data files.
  entry: aimms-lsp format --force-exclude --only-data
  language: python
  files: (?i)\.(txt|dat|inp|ams)$
  require_serial: true
