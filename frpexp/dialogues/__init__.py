"""The papers' dialogues with a decision maker, as objects that a terminal or a notebook can drive."""

from frpexp.dialogues.dialogue import Dialogue

__all__ = ["Dialogue"]
