"""What kind of radio a trace's run had. Format 1 knows only of the model."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class RadioFacts(NamedTuple):
    model: str
    duplex: bool = False
    frequencies: int = 1
    propagation: str = "graph"
    capture_db: float | None = None
    beta: float | None = None
    """The least SINR that is decoded, if the run had that propagation."""
    concurrent: bool = False

    @classmethod
    def among(cls, facts: Mapping[str, Any]) -> "RadioFacts":
        known = {**facts.get("air", {}), **facts}
        return cls(**{name: known[name] for name in cls._fields if name in known})

    @property
    def ideal(self) -> bool:
        """The links are the graph's edges, and perfect."""
        return self.propagation == "graph"

    @property
    def words(self) -> list[str]:
        """What sets it apart from the model alone."""
        parts = {
            f"propagation {self.propagation}": not self.ideal,
            f"{self.frequencies:,} frequencies": self.frequencies > 1,
            "duplex": self.duplex,
            "concurrent transmissions": self.concurrent,
        }
        return [part for part, holds in parts.items() if holds]

    @property
    def selective(self) -> bool:
        """Even without a fault, a neighbour's transmission may not arrive."""
        return not self.ideal or self.frequencies > 1
