"""Cooja simulations (``.csc``), from Contiki and Contiki-NG."""

import math
import re
from array import array
from collections.abc import Callable, Iterator
from typing import Any

from ...base.constants import SLACK
from ...base.text import counted
from ..builder import Arc, GraphBuilder, coordinate, finite
from ..errors import InputError
from ..geometry import pairs_within
from ..tables.link_quality import LinkMeasurements
from ..tables.split import loosely
from .xml_stream import Element, elements

# Cooja's defaults, and the range in which each setting makes sense.
_SETTINGS = {
    "transmitting_range": (0, 0, math.inf),
    "interference_range": (100, 0, math.inf),
    "success_ratio_tx": (1, 0, 1),
    "success_ratio_rx": (1, 0, 1),
    "rx_sensitivity": (-100, -300, 300),
    "rssi_inflection_point": (-92, -300, 300),
    "path_loss_exponent": (3, 0.01, 100),
    "awgn_sigma": (3, 0, 100),
}
# Points and weights that integrate over a standard normal variable.
_NORMAL = [
    (k / 8, math.exp(-((k / 8) ** 2) / 2) / math.sqrt(128 * math.pi)) for k in range(-48, 49)
]


def read_cooja(text: str, builder: GraphBuilder) -> None:
    motes: list[Element] = []
    edges: list[Element] = []
    medium = ""
    settings: dict[str, Element] = {}
    for element in elements(text, "simconf", builder.limits):
        tag = element.tag
        if tag == "plugin" and element.text.rpartition(".")[2] == "Mobility":
            builder.notes.append(
                "Cooja's Mobility plugin moves these motes, and they are read where they stood "
                "(to follow them, load its positions file with --radius and --round-seconds)"
            )
        if not element.inside("simulation"):  # plugins have <mote> elements too
            continue
        if tag in ("mote", "edge"):
            (motes if tag == "mote" else edges).append(element)
        elif tag == "radiomedium":
            medium = element.text.rpartition(".")[2]
        elif owner := element.inside("mote", "edge"):
            owner.found |= element.attributes if tag == "pos" else {tag: element.text}
        elif tag in _SETTINGS:
            settings.setdefault(tag, element)
        elif tag == "success_ratio":  # its name in old files
            settings.setdefault("success_ratio_tx", element)
    if not motes:
        raise InputError("has no motes in its <simulation>")
    radius = builder.options.radius
    unplaced: list[InputError] = []
    for count, mote in enumerate(motes, 1):
        given = {"x": "", "y": "", "z": "0"} | mote.found
        point = None
        try:
            point = tuple(coordinate(given[k], f"the mote's {k}", mote.line) for k in "xyz")
        except InputError as error:
            unplaced.append(error)
        builder.declare(given.get("id") or str(count), mote.line, point, None)
    if unplaced and (radius is not None or not edges):
        raise unplaced[0]
    if unplaced:
        builder.notes.append(f"dropped {counted(len(unplaced), 'position')}, as {unplaced[0]}")

    if edges and radius is None:
        kind = "a Cooja simulation with listed links"
        builder.options.allow_only(kind, "threshold", "links", "channel")
        _listed_links(edges, builder).join()
        return
    if radius is None and "transmitting_range" not in settings:
        raise InputError("its radio medium has no transmitting range; give one with --radius")
    builder.options.allow_only("a Cooja simulation with a range", "radius")
    radius = _setting(settings, "transmitting_range") if radius is None else radius
    builder.join_within(radius)
    is_disk = not edges and medium != "LogisticLoss" and "transmitting_range" in settings
    builder.reading += f", joined within {radius:g} m"
    try:
        if edges:
            _listed_links(edges, builder).keep()
        elif medium == "LogisticLoss":
            _logistic_links({name: _setting(settings, name) for name in _SETTINGS}, builder)
        elif is_disk:
            given_settings = {name: _setting(settings, name) for name in _SETTINGS}
            _disk_links(given_settings, radius, medium == "UDGMConstantLoss", builder)
    except InputError as error:  # the graph itself does not need them
        where = f"line {error.line}: " if error.line else ""
        builder.notes.append(f"kept no links for --propagation ({where}{error})")


def _setting(settings: dict[str, Element], name: str) -> float:
    default, low, high = _SETTINGS[name]
    if name not in settings:
        return default
    value = finite(settings[name].text, name, settings[name].line)
    if not low <= value <= high:
        expected = f"{low} or more" if high == math.inf else f"{low} to {high}"
        raise InputError(f"{name} is {value:g}, expected {expected}", settings[name].line)
    return value


def _disk_links(
    given: dict[str, float], radius: float, constant: bool, builder: GraphBuilder
) -> None:
    def link(distance: float) -> dict[str, Any]:
        if distance > radius * SLACK:
            return {"pdr": 0.0}
        share = 1 if constant else min(1, distance / radius) ** 2 if distance else 0
        return {"pdr": given["success_ratio_tx"] * (1 - share * (1 - given["success_ratio_rx"]))}

    if given["interference_range"] > radius:
        builder.link_notes.append(
            f"From {radius:g} to {given['interference_range']:g} m, a sender only interferes."
        )
    reach = max(radius, given["interference_range"])
    if builder.options.radius is not None and reach == radius:  # the user's, which includes ties
        _links_within(reach, link, given, builder)
        return
    _links_within(reach, link, given, builder, strictly=True)
    if reach == radius:
        _drop_edges_at(reach, builder)


def _drop_edges_at(reach: float, builder: GraphBuilder) -> None:
    """UDGM reaches only distances strictly below the larger of its two ranges."""
    places = builder.attributes
    edges = zip(builder.tails, builder.heads, strict=True)
    kept = [(u, v) for u, v in edges if math.dist(places[u]["pos"], places[v]["pos"]) < reach]
    if ties := len(builder.tails) - len(kept):
        builder.notes.append(
            f"left {counted(ties, 'pair')} at exactly {reach:g} m unlinked, as Cooja does if the "
            f"interference range is no larger (to link them, give --radius {reach:g})"
        )
        builder.tails, builder.heads = [u for u, _ in kept], [v for _, v in kept]


def _logistic_links(given: dict[str, float], builder: GraphBuilder) -> None:
    reach, slope = given["transmitting_range"] or 20, 10 * given["path_loss_exponent"]

    def link(distance: float) -> dict[str, Any]:
        rssi = given["rx_sensitivity"] - slope * (math.log10(distance or 0.01) - math.log10(reach))
        margin = rssi - given["rssi_inflection_point"]
        chance = sum(
            w * (1 + math.tanh((margin + given["awgn_sigma"] * z) / 2)) for z, w in _NORMAL
        )
        return {"pdr": given["success_ratio_tx"] * min(1, round(chance / 2, 8)), "rssi": rssi}

    if builder.options.radius is None:
        excess = given["rx_sensitivity"] - given["rssi_inflection_point"]
        half = reach * 10 ** min(0, excess / slope)  # where the signal is at the inflection point
        builder.notes.append(
            f"LogisticLoss is no disk: {link(reach)['pdr']:.0%} of packets arrive at its range of "
            f"{reach:g} m (give --radius {half:.3g} for the better links, or --propagation links)"
        )
    builder.link_notes.append(
        "LogisticLoss's noise is averaged into each PDR, each RSSI is its mean, and any variation "
        "in time is ignored. For Cooja's capture effect, use links:capture_db=3."
    )
    _links_within(reach, link, given, builder)


def _links_within(
    reach: float,
    link: Callable[[float], dict[str, Any]],
    given: dict[str, float],
    builder: GraphBuilder,
    strictly: bool = False,
) -> None:
    if given["success_ratio_tx"] < 1:
        builder.link_notes.append(
            "success_ratio_tx is part of each PDR, so it is drawn for each listener, where Cooja "
            "draws it once and silences the sender."
        )
    points = [builder.attributes[at]["pos"] for at in range(len(builder.index))]
    pairs = list(pairs_within(points, reach, builder.limits))

    def arcs() -> Iterator[Arc]:
        for u, v in pairs:
            if (distance := math.dist(points[u], points[v])) < reach or not strictly:
                known = link(distance)
                yield from ((u, v, known), (v, u, known))

    builder.links = arcs


def _listed_links(edges: list[Element], builder: GraphBuilder) -> LinkMeasurements:
    """Give the edges of the directed graph medium."""
    measured = LinkMeasurements(builder, "success ratio", "pdr", simulated=True)
    strengths = array("d")
    for edge in edges:
        given, line = edge.found, edge.line
        ends = given.get("source") or given.get("src"), given.get("radio") or given.get("dest")
        # Older files say "Contiki 1" or "Sky 1".
        tail, head = (builder.index.get(re.sub(r".*[\s=]|\)$", "", end or "")) for end in ends)
        if tail is None or head is None:
            raise InputError("a link names a mote that is not in the simulation", line)
        measured.add(tail, head, finite(given.get("ratio", "1"), "ratio", line), line)
        strengths.append(loosely(given.get("signal", "")))
        channel = given.get("channel", "")  # -1 is every channel
        measured.channels.append(float(channel) if channel.isdecimal() else None)
    measured.beside["rssi"] = strengths
    return measured
