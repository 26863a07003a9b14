from .format.values import short_repr

__all__ = ["short_repr"]
