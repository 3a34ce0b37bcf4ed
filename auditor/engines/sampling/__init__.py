"""Random searches. They find most failures, also at sizes far past a proof, and never prove."""
