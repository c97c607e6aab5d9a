"""The rules, one module a family, and the linter that applies them."""
