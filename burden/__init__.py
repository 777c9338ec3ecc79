"""Burden of disease, excess mortality and vaccine cost-effectiveness.

The names in `__all__` are the public API. Every module below this one is private.
"""

from burden.core.version import __version__

# Importing typing, or the API itself, would slow down `burden --help`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from burden.api import BurdenError, PartlyFailedError, Warehouse

__all__ = ["BurdenError", "PartlyFailedError", "Warehouse", "__version__"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'burden' has no attribute {name!r}")
    import burden.api

    return getattr(burden.api, name)
