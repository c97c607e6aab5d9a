# A model may read a file of any name, so `files` leaves out only hidden files, backups, code and
# documents. No `types: [text]`: pre-commit takes a UTF-16 file for a binary one.
- id: aimms-check
  name: aimms-lsp check
  description: Find the mistakes in AIMMS text data files, and entries that have changed column.
  entry: aimms-lsp check --force-exclude --only-data --since HEAD --quiet
  args: [--]
  language: python
  minimum_pre_commit_version: 3.2.0 # for the names of the stages
  files: &files (?i)\.(txt|dat|inp|ams|aimms)$|^(?!(.*/)?(\.[^/]*|(gnu)?makefile|justfile)$|.*(~|\.(bak|orig|md|rst|tex|html?|xml|json|ya?ml|toml|lock|py|ipynb|r|jl|js|ts|lua|sh|bat|ps1|sql|mk|go|pas|ad[bs]|mod|run|gms))$)
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  require_serial: true
  verbose: true # or pre-commit hides the warnings
- id: aimms-check-rebase
  name: aimms-lsp check of a rebase
  description: Check what a rebase or cherry-pick commits. Git runs no other hook for those.
  entry: aimms-lsp check --git-hook prepare-commit-msg --only-new
  language: python
  stages: [prepare-commit-msg]
  always_run: true
  pass_filenames: false
  verbose: true
- id: aimms-format
  name: aimms-lsp format
  description: Align the tables in AIMMS text data files.
  entry: aimms-lsp format --force-exclude --only-data
  args: [--]
  language: python
  files: *files
  stages: [pre-commit, pre-push, manual]
  require_serial: true
