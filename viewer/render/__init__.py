"""The only GL code: it takes a plain description of one frame and draws it."""
