"""The sample engine, for sizes far past a proof. It can refute, and never proves."""
