"""The Quatview application. Internal: its names may change in any release. The public library is `quat`."""

VERSION = "0.1.0"
