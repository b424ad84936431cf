"""The checks that every method must pass, ours and a user's alike."""

from frpexp.conformance.suite import Conformance, check_method

__all__ = ["Conformance", "check_method"]
