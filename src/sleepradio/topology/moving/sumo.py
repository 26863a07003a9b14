"""SUMO's floating car data (FCD): where each vehicle and person is in each time step."""

import itertools
import re

from ...base.text import counted, quoted
from ..builder import GraphBuilder
from ..clock import SECOND, seconds, ticks
from ..errors import InputError
from ..readers.xml_stream import Element, elements
from .movement import check_options, waypoint
from .tracks import Tracks

# SUMO repeats its options in a comment at the top of the file.
_IN_DEGREES = re.compile(r'<fcd-output\.geo\s+value="(true|1|yes|on)"', re.IGNORECASE)
_CLOCK = re.compile(r"(?:(\d{1,9}):)?(\d{1,9}):(\d\d):([\d.]+)")  # --human-readable-time


def read_fcd(text: str, builder: GraphBuilder) -> None:
    check_options(builder, "motion")
    tracks, persons = Tracks(builder), Tracks(builder)
    containers: set[str | None] = set()
    step, time = None, 0
    steps: set[int] = set()
    for element in elements(text, "fcd-export", builder.limits):
        if element.tag == "timestep" and element.attributes.get("time"):
            steps.add(_time(element))
        if element.tag == "container":
            containers.add(element.attributes.get("id"))
        if element.tag not in ("vehicle", "person"):
            continue
        if (parent := element.inside("timestep")) is None:
            raise InputError(f"a <{element.tag}> stands outside any <timestep>", element.line)
        if parent is not step:
            step, time = parent, _time(parent)
        place = [_attribute(element, "x"), _attribute(element, "y")]
        point = waypoint(time, [*place, element.attributes.get("z", "0")], element.line)
        kind = persons if element.tag == "person" else tracks
        kind.add(_attribute(element, "id"), point, element.line)

    if containers:
        builder.notes.append(f"left out {counted(len(containers), 'container')}")
    prefix = "person " if tracks.rows.keys() & persons.rows.keys() else ""
    if prefix:
        builder.notes.append('a person and a vehicle share an id, so put "person " before persons')
    for name, points in persons.rows.items():
        if prefix + name in tracks.rows:
            raise InputError("a person and a vehicle share an id; give each its own")
        for point in points:
            tracks.add(prefix + name, point, None)
    _note_gaps(tracks, steps, builder.notes)
    geographic = _are_degrees(text, tracks, builder.notes)
    builder.reading = "SUMO's floating car data" + ", in longitude and latitude" * geographic
    tracks.join("straight", "listed", geographic=geographic)


def _attribute(element: Element, name: str) -> str:
    if not element.attributes.get(name):
        raise InputError(f"a <{element.tag}> has no {name}", element.line)
    return element.attributes[name]


def _time(step: Element) -> int:
    text = _attribute(step, "time")
    if not (clock := _CLOCK.fullmatch(text)):
        return ticks(text, step.line)
    days, hours, minutes = (int(part or 0) for part in clock.groups()[:3])
    return ((days * 24 + hours) * 60 + minutes) * 60 * SECOND + ticks(clock[4], step.line)


def _note_gaps(tracks: Tracks, steps: set[int], notes: list[str]) -> None:
    """A vehicle may be left out of some steps, as when the output is for only some of the roads."""
    following = dict(itertools.pairwise(sorted(steps)))
    gaps = {
        node: (before, after)
        for node, points in tracks.rows.items()
        for before, after in itertools.pairwise(sorted(point[0] for point in points))
        if following.get(before, after) < after
    }
    if gaps:
        node, (before, after) = next(iter(gaps.items()))
        notes.append(
            f"kept {counted(len(gaps), 'node')} on the air through missing time steps, such as "
            f"{quoted(node)} between {seconds(before)} and {seconds(after)} s, so some contacts "
            "may never have happened (to avoid that, give it a new id when it returns)"
        )


def _are_degrees(text: str, tracks: Tracks, notes: list[str]) -> bool:
    """For a road network without a projection, SUMO writes metres even if asked for degrees."""
    if (span := tracks.span_as_degrees()) is None:
        return False
    if _IN_DEGREES.search(text, 0, 2**16):
        return True
    if 0 < span < 1:
        notes.append(
            "took x and y for metres, though they span less than 1 (if they are degrees, put "
            '<!-- <fcd-output.geo value="true"/> --> above <fcd-export>, as SUMO does)'
        )
    return False
