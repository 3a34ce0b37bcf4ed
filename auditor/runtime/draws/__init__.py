"""The `rng` that a mechanism receives, with fixed or enumerated draws."""
