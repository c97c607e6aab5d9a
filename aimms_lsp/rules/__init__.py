"""Each rule is defined in a file of its name, in the folder of its family."""
