"""What the commands, and users' programs, call."""

from burden.api.warehouse import Warehouse
from burden.core.errors import BurdenError, PartlyFailedError

__all__ = ["BurdenError", "PartlyFailedError", "Warehouse"]
