"""Elements held against the other members of their sets."""
