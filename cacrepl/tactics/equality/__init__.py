"""The tactics that prove and use equations."""
