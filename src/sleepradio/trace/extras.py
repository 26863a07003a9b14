"""The end of a call's record: all that a fault, a frequency or the propagation adds to it."""

from .format.events import hops_from
from .format.masks import mask_text
from .format.values import encoded


class Extras:
    """Collects what is reported ahead of a call. A sender's mask has the round of its bit 0."""

    def __init__(self) -> None:
        self.jammed = 0
        self.lost: list[tuple[int, int, int]] = []
        self.fates: list[tuple[int, str, int, int, float | None]] = []
        self.more: list[str] = []
        """Members of the closing JSON object."""
        self.tunings: dict[int, tuple[int, ...]] = {}

    def measured(self, strengths: list[float | None]) -> None:
        if strengths.count(None) < len(strengths):
            self.more.append(f'"strengths":[{",".join(map(encoded, strengths))}]')

    def take(self, node: int, start: int, length: int) -> str:
        """The text that follows a call's ``received``. The next call begins with nothing."""
        text = ""
        if self.jammed or self.lost:
            lost = [f'[{who},"{mask_text(mask, at - start)}"]' for who, at, mask in self.lost]
            text = f',"{mask_text(self.jammed)}",[{",".join(lost)}]'
            self.jammed, self.lost = 0, []
        if self.fates:
            fates = [
                f'[{sender},"{cause}","{mask_text(mask, round - start)}",{encoded(figure)}]'
                for sender, cause, round, mask, figure in self.fates
            ]
            self.more.append(f'"fates":[{",".join(fates)}]')
            self.fates = []
        if sequence := self.tunings.get(node):
            if length == 1:
                self.more.append(f'"frequencies":[{sequence[start % len(sequence)]}]')
            else:
                hops = ",".join(map(str, hops_from(sequence, start, length)))
                self.more.append(f'"frequencies":[{hops}]')
        if self.more:
            text += f",{{{','.join(self.more)}}}"
            self.more = []
        return text
