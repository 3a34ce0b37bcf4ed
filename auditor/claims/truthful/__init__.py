"""Whether any agent can gain by lying."""
