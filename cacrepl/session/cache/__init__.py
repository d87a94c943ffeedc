"""Keeps checked modules on disk, so that the next process need not check them again. See docs/performance.md."""
