"""One module for each command. They import the engines late, so that `--help` starts quickly."""
