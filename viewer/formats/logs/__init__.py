"""Orientation logs in: any table of quaternions, Euler angles or matrices.

    bytes ─► containers ─► text ─► delimited | labelled ─► columns ─► layout ─► samples ─► clock ─► keys

`layout` decides what the columns mean from their names (`vocabulary`), from their numbers (`guessing`) and from what
is known of the program that wrote them (`families`). Live sources go through the same steps, a few lines at a time.
"""
