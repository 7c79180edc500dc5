"""From a document at one instant to a plain description of its picture. NumPy only."""
