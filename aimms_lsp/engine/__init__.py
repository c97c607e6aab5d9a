"""The engine applies the rules fast and incrementally. It knows none of them by name."""
