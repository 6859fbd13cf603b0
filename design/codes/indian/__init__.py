"""IS 456 and IS 1343."""

from ..base import Code
from .prestressed import Is456

CODES: tuple[Code, ...] = (Is456(),)
