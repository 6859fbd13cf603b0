"""What an import assumed or left out. It stays in the model until the engineer clears it."""

from typing import Annotated, Literal

from .base import Item, checked
from .fields import LOWER_CASE


@checked
class ImportNote(Item):
    kind: Annotated[Literal["assumed", "skipped", "unchecked"], LOWER_CASE]
    text: str
