"""The method that runs an outside solver."""

from frpexp.methods.command.method import command

__all__ = ["command"]
