"""What to tell the user about a group that is not shown to terminate. Nothing here changes a verdict."""
