"""The panels beside the view, a module a section."""
