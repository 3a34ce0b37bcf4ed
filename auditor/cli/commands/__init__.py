"""The commands. They import the engines late, so that `--help` starts quickly."""
