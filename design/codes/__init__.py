"""The design codes. Nothing outside this package asks which one is in use."""

import re

from ...model.errors import InputError, suggestion
from . import aci, australasian, british, csa, european, indian, turkish
from .base import Code

_FAMILIES = (european, aci, csa, british, australasian, indian, turkish)
CODES: dict[str, Code] = {code.name: code for family in _FAMILIES for code in family.CODES}


def find_code(name: str) -> Code:
    """The code with a name, a title or an alias, however it is spaced or capitalised."""
    for code in CODES.values():
        if _bare(name) in map(_bare, (code.name, code.title, *code.aliases)):
            return code
    known = ", ".join(CODES)
    raise InputError(f"code '{name}' is not known{suggestion(name, CODES)}; there are {known}")


def _bare(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())
