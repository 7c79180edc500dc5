"""Quatview's own format: UTF-8 JSON, a key a line. `docs/formats.md` describes it."""

FORMAT = "quatview"
VERSION = 1
