"""A project's checks: their settings, what each expects, and the reports for CI."""
