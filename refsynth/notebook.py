"""How the model shows itself in a notebook, though the drawing code lives layers above it."""

from collections.abc import Callable
from typing import ClassVar


class Pictured:
    """Has a picture in a notebook. The package sets `painter` when it is imported."""

    painter: ClassVar[Callable[[object], str]]

    def _repr_svg_(self) -> str:
        return Pictured.painter(self)
