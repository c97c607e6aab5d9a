"""The rules: one file each, in a folder for each family. See "Adding a rule" in the docs."""
