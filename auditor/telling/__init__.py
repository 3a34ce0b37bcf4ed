"""Results and counterexamples in words. Everything here returns text; nothing prints."""
