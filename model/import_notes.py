"""What an import assumed or left out. It stays in the model until the engineer clears it."""

from typing import Annotated, Literal

from .base import Item, checked
from .fields import LOWER_CASE
from .notices import Notice


@checked
class ImportNote(Item):
    kind: Annotated[Literal["assumed", "skipped", "unchecked"], LOWER_CASE]
    text: str

    @property
    def notice(self) -> Notice:
        level: Literal["unchecked", "warning"] = (
            "unchecked" if self.kind == "unchecked" else "warning"
        )
        return Notice(level, f"{'assumed ' * (self.kind == 'assumed')}on import: {self.text}")
