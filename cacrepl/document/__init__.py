"""A file that is open in an editor: checked as it changes, and asked about by position. It knows no protocol."""
