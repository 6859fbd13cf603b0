"""ACI 318."""

from .aci318_08_11 import Aci318Of2008, Aci318Of2011
from .aci318_19 import Aci318Of2019
from .prestressed import Aci318Of2014

CODES = (Aci318Of2019(), Aci318Of2014(), Aci318Of2011(), Aci318Of2008())
