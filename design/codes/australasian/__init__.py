"""AS 3600 and NZS 3101."""

from ..base import Code
from .as3600_editions import As3600Of2001, As3600Of2009
from .nzs3101_prestressed import Nzs3101

CODES: tuple[Code, ...] = (As3600Of2009(), As3600Of2001(), Nzs3101())
