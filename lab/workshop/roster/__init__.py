"""The class list: reading the file, and following it while it changes."""
