"""Worker processes and deadlines. A mechanism is only ever called in a worker."""
