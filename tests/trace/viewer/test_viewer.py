"""The page, in a real Chromium."""

import itertools
import os
import random
import shutil

import networkx as nx
import pytest
from emulator.test_against_reference import random_window

import sleepradio as sr

OFFLINE = ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
FAR = 2**45 + 3


@pytest.fixture(scope="module")
def tab():
    """Module-wide only: while playwright runs, its event loop is this thread's."""
    missing = pytest.fail if os.environ.get("SLEEPRADIO_REQUIRE_BROWSER") == "1" else pytest.skip
    chromium = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
    if not chromium:
        missing("the viewer's tests need Chromium on the PATH")
    try:
        from playwright.sync_api import sync_playwright
    except ImportError:
        missing("the viewer's tests need playwright")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        yield browser.new_page(viewport={"width": 1280, "height": 720})
        browser.close()


@pytest.fixture
def view(tab, tmp_path):
    """Opens a trace's page. Any error in it, or request from it, fails the test."""
    complaints, numbers = [], itertools.count()
    listeners = {
        "pageerror": lambda error: complaints.append(error.stack),
        "console": lambda message: message.type != "error" or complaints.append(message.text),
        "request": lambda r: r.is_navigation_request() or complaints.append(r.url),
    }

    def view(trace, **part):
        trace.write_html(path := tmp_path / f"{next(numbers)}.html", **part)
        tab.goto(path.as_uri())
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield view
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert complaints == []


@pytest.fixture(scope="module")
def star(record):
    """Three moments, far apart: a hidden collision, a delivery, and a decision."""

    def sender(*rounds):
        return [step for r in rounds for step in (("sleep_until", r), ("transmit", 7))]

    hub = [("note", "", {"stage": "wait"}), ("sleep", 40), ("listen",), ("sleep_until", FAR - 100)]
    hub += [("window", 200, (), [100]), ("listen",), ("sleep", 50), ("decide", True)]
    programs = {5: hub, 3: sender(40), 17: sender(40, FAR)}
    return record(nx.Graph([(5, 3), (5, 17)]), programs, model="no-cd")[1]


def drawn(page, expression):
    """The value of an expression once the page has drawn what is pending."""
    return page.evaluate(f"new Promise(requestAnimationFrame).then(() => {expression})")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    return drawn(page, "viewer.round")


def cell(page, lane, round):
    """Where in the window a cell is, and its colour."""
    x, y, colour = drawn(
        page,
        f"""{{
        const t = viewer.timeline, box = t.canvas.getBoundingClientRect();
        const x = Math.round(t.xOf({round}) + Math.min(t.scale / 2, 2)), y = t.yOf({lane}) + 5;
        const [...colour] = t.canvas.getContext("2d").getImageData(x, y, 1, 1).data;
        return [box.left + x, box.top + y, colour];
        }}""",
    )
    return x, y, "#" + bytes(colour[:3]).hex()


EVERY_WHY = """traced.nodes.map((node) => Array.from(
    {length: traced.last + 1 - traced.start}, (_, at) => why(traced, node, traced.start + at)))"""


@pytest.mark.parametrize(
    ("model", "rounds"), [("cd", None), ("no-cd", None), ("beep", None), ("cd", range(37, 99))]
)
def test_page_explains_every_round_in_the_words_of_why(record, view, model, rounds):
    rng, graph = random.Random(1), nx.wheel_graph(9)
    short = [("transmit", "x"), ("listen",), ("sleep", 2)]
    programs = {
        v: [rng.choice([*short, random_window(rng, 45)]) for _ in range(14)] for v in graph
    } | {8: short}
    faults = [sr.Loss(0.3), sr.Jammer([0, 2], 0.2), sr.Battery(60), sr.Crash({1: 30})]
    faults.append(sr.LateStart({3: 17, 4: 80, 5: 999}))
    _, trace = record(graph, programs, model=model, faults=faults, max_rounds=100)
    expected = [[trace.why(v, r) for r in rounds or range(trace.rounds + 1)] for v in graph]
    page = view(trace, rounds=rounds)
    assert page.evaluate(EVERY_WHY) == expected
    for cause in ("link loss", "jammer", "crashed", "late start", "battery"):
        assert cause in str(expected)
    energy = [node.tally.awake for node in trace.summary(rounds=rounds).values()]
    assert page.evaluate("traced.nodes.map((node) => node.energy)") == energy


@pytest.mark.parametrize("kind", ["graph", "links", "sinr"])
def test_page_explains_the_air_in_the_words_of_why(random_run, view, kind):
    for seed in range(4):
        _, _, trace = random_run(kind, seed)
        rounds = range(3, 30) if seed % 2 and trace.rounds >= 30 else range(trace.rounds + 1)
        page = view(trace, rounds=rounds)
        assert page.evaluate(EVERY_WHY) == [[trace.why(v, r) for r in rounds] for v in trace.nodes]
        tallies = [list(node.tally[:5]) for node in trace.summary(rounds=rounds).values()]
        sizes = "traced.nodes.map((v) => ACTIVITIES.slice(0, 5).map((name) => v.sets[name].size))"
        assert page.evaluate(sizes) == tallies


def test_page_takes_waits_and_schedules_of_a_billion_rounds(record, view):
    end, every = 10**9, range(7, 2**24, 100)
    programs = {
        0: [("sleep", 5), ("receive",)],
        1: [("sleep_until", end), ("transmit", 4)],
        2: [("receive", 2**24, range(0, 2**24, 1001), every)],
    }
    result, trace = record(nx.disjoint_union(nx.path_graph(2), nx.empty_graph(1)), programs)
    page = view(trace)
    assert page.evaluate("traced.nodes.map((v) => v.energy)") == [
        n.awake for n in result.nodes.values()
    ]
    rounds = [4, 5, 7, 8, 1001, every[-1], every[-1] + 1, end - 1, end]
    asked = "(rounds) => traced.nodes.map((v) => rounds.map((r) => why(traced, v, r)))"
    assert page.evaluate(asked, rounds) == [[trace.why(v, r) for r in rounds] for v in range(3)]
    assert cell(page, 0, end // 2)[2] == "#b5dcf4"
    assert press(page, "n", "n") == end

    window = ("window", 2**20, [3, 2**20 - 1], range(9, 9000))
    _, trace = record(nx.empty_graph(1), {0: [window, *programs[1]]})
    awake = [3, *range(9, 9000), 2**20 - 1, end]
    selected = "Array.from(Array(traced.awake.size), (_, at) => traced.awake.select(at))"
    assert view(trace).evaluate(selected) == awake


def test_graph_shows_the_links_and_places_of_the_chosen_round(record, view):
    graph = nx.Graph([(0, 1), (1, 2), (2, 3)], paths={0: [(0, 0, 0), (4, 0, 8), (4, 2, 8)]})
    nx.set_node_attributes(graph, {0: (0, 0), 1: (8, 0), 2: (8, 8), 3: (4, 4)}, "pos")
    links = nx.DiGraph([(0, 1, {"up": [range(2)]}), (1, 0, {"up": [range(2)]})])
    links.add_edge(1, 2, pdr=0.5, rssi=-80)
    _, trace = record(graph, {1: [("sleep", 9)]}, propagation=sr.Links(links))
    page = view(trace)
    state = """[traced.nodes[0].place(viewer.round), viewer.network.points[0][1],
        viewer.network.pairs.map((pair) => lookOf(pair, viewer.round))
            .map(({line, oneWay}) => [line?.words ?? null, oneWay?.listener.label ?? null])]"""
    place, y, lines = drawn(page, state)
    others = [["under 90%", "2"], ["edge, but no link", None]]
    assert (place, lines) == ([0, 0], [["link", None], *others])
    drawn(page, "viewer.seek(2)")
    place, higher, lines = drawn(page, state)
    assert (place, lines, higher < y) == ([0, 4], [[None, None], *others], True)
    drawn(page, "[viewer.seek(4), viewer.choose(traced.nodes[2])]")
    assert drawn(page, state)[0] == [2, 8]
    assert "(50%, -80 dBm)" in page.inner_text("#panel")
    assert "one way" in page.inner_text("#state-legend")


@pytest.mark.parametrize(
    ("values", "colours", "entry"),
    [
        (["a", "b", "a", (1, 2)], 3, "decided 'a'"),
        (range(12), 12, "decided 11"),
        (range(60), 6, "decided 50 to 59"),
        ([f"v{i}" for i in range(30)], 20, "30 values in 20 colours"),
    ],
)
def test_outputs_are_coloured_by_value(record, view, values, colours, entry):
    programs = {v: [("decide", value)] for v, value in enumerate(values)}
    page = view(record(nx.empty_graph(len(programs)), programs)[1])
    fills = page.evaluate("traced.nodes.map((node) => stateOf(node, 0).fill)")
    assert len(set(fills)) == colours
    assert len(set(zip(values, fills, strict=True))) == len(set(values))
    assert entry in page.inner_text("#state-legend")


def test_notebook_shows_the_viewer_in_a_frame_that_cannot_reach_it(view, star, nasty_trace, nasty):
    page = view(star)
    page.goto("about:blank")
    page.set_content(nasty_trace._repr_html_())
    (frame,) = page.main_frame.child_frames
    assert frame.inner_text("h1:not(:empty)") == nasty[0]
    assert frame.evaluate("[origin, window.pwned]") == ["null", None]
    assert page.evaluate("[document.scripts.length, document.body.childElementCount]") == [0, 1]
    frame.click("#show-help")
    frame.click("#close-help")
    assert not frame.is_visible("#help")


def test_hover_explains_a_cell_and_click_tells_the_nodes_story(view, star):
    page = view(star)
    x, y, colour = cell(page, 1, 40)
    assert (colour, cell(page, 0, 40)[2]) == ("#882255", "#e69f00")
    page.mouse.move(x + 5, y)
    assert "3 and 17 both transmitted, and no-CD hides collisions" in page.inner_text("#tooltip")
    page.mouse.click(x + 5, y)
    assert drawn(page, "[viewer.chosen.label, viewer.round]") == ["5", 40]
    assert page.locator("#panel .chip").all_inner_texts() == ["3", "17"]
    for words in ("Node 5", "of 2 awake rounds", "wait 2", "slept for 40 rounds", "decided True"):
        assert words in page.inner_text("#panel")
    page.click("#panel .chip >> text=17")
    assert drawn(page, "document.querySelector('#panel h2').textContent") == "Node 17"


def test_graph_shows_the_state_at_the_chosen_round_and_takes_clicks(view, star):
    page = view(star)
    hub = """{
        const {canvas, points, radius} = viewer.network, [x, y] = points[1];
        const box = canvas.getBoundingClientRect(), pen = canvas.getContext("2d");
        const colour = (out) => [...pen.getImageData(x, y - out * radius, 1, 1).data].slice(0, 3);
        return [box.left + x, box.top + y, colour(0.7), colour(1.2)];
    }"""
    press(page, "n")
    x, y, fill, ring = drawn(page, hub)
    assert (bytes(fill).hex(), bytes(ring).hex()) == ("ffffff", "882255")
    press(page, "End")
    assert bytes(drawn(page, hub)[2]).hex() == "117733"
    page.mouse.click(x, y)
    assert drawn(page, "viewer.chosen.label") == "5"


def test_keys_step_and_jump_exactly_through_rounds_beyond_32_bits(view, star):
    page = view(star)
    assert page.is_checked("#skip")
    assert [press(page, key) for key in "nnnp"] == [40, FAR, FAR + 150, FAR]
    assert "1 listened (1 clear signal)" in page.inner_text("#panel")
    assert press(page, "ArrowLeft") == 40
    assert press(page, "s", "ArrowRight") == 41
    assert not page.is_checked("#skip")
    assert press(page, "d") == FAR + 150
    assert press(page, "Home", "ArrowDown", "ArrowDown") == 0
    assert page.inner_text("#panel h2") == "Node 5"
    page.fill("#round", f"{FAR:,}")
    assert press(page, "Enter") == FAR
    assert "received 7 from 17" in page.inner_text("#panel .now")


def test_timeline_zooms_from_the_whole_run_down_to_one_round(view, star):
    page = view(star)
    press(page, "s", "0", "n", "n")
    assert drawn(page, "viewer.span") == star.rounds
    assert cell(page, 2, 40)[2] == "#e69f00"
    press(page, *"+" * 46)
    assert drawn(page, "[viewer.from, viewer.span]") == [FAR, 1]
    x, y, colour = cell(page, 1, FAR)
    assert colour == "#0072b2"
    page.mouse.move(x + 50, y)
    page.mouse.wheel(0, 300)
    page.wait_for_function("() => viewer.span > 2")


def test_play_runs_to_the_end_and_stops(view, star):
    page = view(star)
    press(page, "n", "n", "Space")
    assert page.inner_text("#play") == "Pause"
    page.wait_for_function("() => viewer.round === traced.last")
    assert drawn(page, "document.getElementById('play').textContent") == "Play"


def test_users_text_stays_text(view, nasty_trace, nasty):
    page = view(nasty_trace, nodes=[nasty[0]])
    page.mouse.move(*cell(page, 0, 0)[:2])
    for place in ("h1", "#panel h2", "#panel .story", "#state-legend", "#tooltip"):
        assert nasty[0] in page.inner_text(place)
    assert page.evaluate("[window.pwned, document.scripts.length]") == [None, 2]
    assert page.locator("b:text-is('x')").count() == 0


def test_part_of_a_trace_says_what_it_leaves_out(record, view):
    programs = {0: [("transmit", 1)], 1: [("listen",)], 2: [("sleep", 9)]}
    page = view(record(nx.path_graph(5), programs)[1], nodes=[2], rounds=range(4))
    assert page.inner_text("#caveats") == "Showing 3 nodes. Showing rounds 0 to 3."
    assert (
        page.evaluate(EVERY_WHY)[0][0] == "listened and received 1; nothing is recorded here of 0"
    )


@pytest.mark.parametrize("nodes", [0, 1])
def test_run_in_which_nothing_happens_still_opens(record, view, nodes):
    page = view(record(nx.empty_graph(nodes), {})[1])
    assert press(page, "ArrowRight", "n", "s", "+", "0", "ArrowDown", "Space") == 0
    assert f"{nodes} node" in page.inner_text("#facts")


def test_algorithm_2_on_the_intel_motes_can_be_followed_to_its_end(record, view, corpus):
    graph = sr.load_topology(corpus / "mote_locs.txt", radius=10.1)
    result, trace = record(graph, sr.protocols.get("mis-no-cd"))
    page = view(trace)
    energy = page.evaluate("Object.fromEntries(traced.nodes.map((v) => [v.label, v.energy]))")
    assert energy == {str(label): node.awake for label, node in result.nodes.items()}
    hungriest = max(energy, key=energy.get)
    page.click(f"#panel .chip >> text=/^{hungriest}:/")
    round = press(page, "End", "p", "1")
    assert round > 10**8
    assert trace.why(hungriest, round) in page.inner_text("#panel .now")


def every_why(trace):
    return [[trace.why(v, r) for r in range(trace.rounds + 1)] for v in trace.nodes]


async def restless(node, channel):
    for _ in range(15):
        node.report(node.rng.choice([True, False, None]))
        if node.rng.random() < 0.4:
            await channel.transmit(node.rng.randrange(2))
        else:
            await channel.window(2, (), [0, 1])


@pytest.mark.parametrize("air", ["disk:edge_pdr=0.3", "sinr"])
def test_page_follows_lives_wakings_and_adversaries(record, view, air):
    faults = [
        sr.Outage({1: [range(3, 9), range(14, 14)], 2: range(20, 99), 5: range(1, 4)}),
        sr.LateStart({3: None, 4: 12, 5: None}, wake=True),
        sr.Adversary(lambda graph, rng: lambda round, senders: round % 7 == 6),
        sr.Jammer([0], 0.2),
    ]
    graph = sr.load_topology("udg:n=9,degree=6")
    options = {"faults": faults, "concurrent": True, "propagation": air, "max_rounds": 30}
    result, trace = record(graph, restless, **options)
    page = view(trace)
    assert page.evaluate(EVERY_WHY) == (expected := every_why(trace))
    for words in ("an outage", "was woken", "it woke", "an adversary", "the same message"):
        assert words in str(expected)
    page, rounds = view(trace, rounds=slice(10, None)), [*range(10, result.rounds + 1)]
    shown = "(all) => all.map((r) => traced.nodes.map((v) => v.outputs.at(r)?.value ?? 'None'))"
    outputs = [[repr(node.output) for node in result.at(r).nodes.values()] for r in rounds]
    assert page.evaluate(shown, rounds) == outputs
    assert page.evaluate("stateOf(traced.nodes[2], 25).name") == "down"
    assert "reported True" in page.inner_text("#state-legend")


def test_page_shows_a_links_figures_in_the_chosen_round(record, view):
    changing = {"pdr": {0: 1, 3: 0.5, 7: 0}, "rssi": {0: -60, 5: -70}}
    air = sr.Links(nx.Graph([(0, 1, changing)]))
    _, trace = record(nx.path_graph(2), {0: [("sleep", 9)]}, propagation=air, radio="cc2420")
    page = view(trace, nodes=[0], rounds=slice(4, None))
    seen = []
    for round in (4, 5, 7):
        drawn(page, f"viewer.seek({round})")
        line = drawn(page, "lookOf(viewer.network.pairs[0], viewer.round).line.words")
        seen.append((line, page.inner_text("#panel .bare .soft")))
    assert seen == [
        ("under 90%", "(50%, -60 dBm)"),
        ("under 90%", "(50%, -70 dBm)"),
        ("only interferes", "(0%, -70 dBm)"),
    ]
    assert "5.4e-07 J" in page.inner_text("#panel")


def test_page_flattens_latitudes_and_knows_who_is_absent(record, view, leaving):
    programs = {"a": [("transmit", 1)] * 6, "b": [("window", 6, (), range(6))]}
    _, trace = record(leaving, programs, propagation="links")
    page = view(trace)
    assert page.evaluate(EVERY_WHY) == every_why(trace)
    absent = "[1, 2, 4, 5].map((r) => stateOf(traced.nodes[1], r) === STATES.absent)"
    assert page.evaluate(absent) == [True, False, False, True]
    east = page.evaluate("traced.nodes[1].place(3)[0] - traced.nodes[0].place(3)[0]")
    assert east == pytest.approx(0.003 / 2, rel=1e-3)


def test_page_takes_a_large_clique_without_its_edges(record, view):
    programs = {v: [("listen",), ("listen",)] for v in range(120)}
    programs |= {3: [("transmit", 1)] * 2, 8: [("transmit", 2)]}
    _, trace = record(nx.complete_graph(120), programs, model="no-cd")
    page = view(trace)
    asked = "[0, 3, 8].map((v) => [0, 1].map((r) => why(traced, traced.nodes[v], r)))"
    assert page.evaluate(asked) == [[trace.why(v, r) for r in (0, 1)] for v in (0, 3, 8)]
    assert page.evaluate("viewer.network.pairs.length") == 0
    press(page, "ArrowDown")
    assert page.locator("#panel .chip").count() == 119
