"""The mathematics alone: problems, reports, weights and exact numbers."""
