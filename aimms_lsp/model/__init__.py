"""What the model says about the data, and what can be inferred without it."""
