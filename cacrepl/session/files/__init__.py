"""The session and the disk: finding and checking modules, reloading them, and saving."""
