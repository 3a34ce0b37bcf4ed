"""Questions about one instance: its outcome, who can gain on it, and the welfare lost."""
