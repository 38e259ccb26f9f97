"""From a chosen schedule to files on disk."""
