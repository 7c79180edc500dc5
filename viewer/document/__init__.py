"""What the user edits: bodies, keys, edits and undo. Plain data, with no GL, no UI and no files."""
