// The lines of the graph: how a pair of nodes is linked, and the arrows of one round.

const WEAK = 0.9; // a link that delivers less is drawn as weak

/** In the order of drawing. `faint` is for the whole graph, and `strong` for the chosen node's. */
const LINES = {
  noise: { words: "only interferes", faint: "#e9dce3", strong: "#c9a3b6", dash: [1, 3] },
  weak: { words: `under ${100 * WEAK}%`, faint: "#e8c9a0", strong: "#c77d1e", dash: [4, 3] },
  reaches: { words: "link, but no edge", faint: "#e4edf6", strong: "#8fb4d9" },
  unlinked: { words: "edge, but no link", faint: "#cc6677", strong: "#cc6677", dash: [2, 2] },
  edge: { words: "link", faint: "#d3dae2", strong: "#6f7f91" },
};
const PLAIN_EDGE = { faint: "#e0e5eb", strong: "#9aa6b4" };

/** Each pair that an edge or a link joins, once. */
function pairsOf(run) {
  return run.nodes.flatMap((node) => {
    const edges = new Set(node.neighbours);
    return [...new Set([...node.ties.in.keys(), ...node.ties.out.keys()])]
      .filter((other) => other.index > node.index)
      .map((other) => ({
        ends: [node, other],
        links: [node.ties.out.get(other), node.ties.in.get(other)].filter(Boolean),
        edge: run.clique || edges.has(other),
      }));
  });
}

/** How to draw a pair in a round: its line, and its link if it works one way. */
function lookOf({ links, edge }, round, whileUp = false) {
  if (links[0] === PERFECT) return { line: PLAIN_EDGE };
  if (!links.length) return { line: LINES.unlinked };
  const up = links.filter((link) => whileUp || link.isUp(round));
  const working = up.filter((link) => link.figure("pdr", round) > 0);
  if (!working.length) return { line: up.length ? LINES.noise : undefined };
  const weak = working.some((link) => link.figure("pdr", round) < WEAK);
  const line = weak ? "weak" : edge ? "edge" : "reaches";
  return { line: LINES[line], oneWay: working.length === 1 ? working[0] : undefined };
}

function drawPairs(pen, pairs, round, points, radius, tone) {
  const byLine = new Map([...Object.values(LINES), PLAIN_EDGE].map((line) => [line, []]));
  for (const pair of pairs) {
    const { line, oneWay } = lookOf(pair, round);
    byLine.get(line)?.push([oneWay ? [oneWay.sender, oneWay.listener] : pair.ends, oneWay]);
  }
  pen.lineWidth = 1;
  for (const [line, members] of byLine) {
    pen.strokeStyle = pen.fillStyle = line[tone];
    pen.setLineDash(line.dash ?? []);
    for (const [ends, oneWay] of members) {
      const [from, to] = ends.map((node) => points[node.index]);
      const halfway = Math.hypot(to[0] - from[0], to[1] - from[1]) / 2;
      drawLine(pen, from, to);
      if (oneWay) drawHead(pen, from, to, halfway - 3, clamp(radius, 5, 8));
    }
  }
  pen.setLineDash([]);
}

/** The point `back` pixels short of `to`, and `aside` off the line. */
function shortOf([x0, y0], [x1, y1], back, aside = 0) {
  const length = Math.hypot(x1 - x0, y1 - y0) || 1;
  const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
  back = Math.min(back, length);
  return [x1 - dx * back - dy * aside, y1 - dy * back + dx * aside];
}

function drawLine(pen, from, to) {
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

function drawHead(pen, from, to, back, size) {
  pen.beginPath();
  pen.moveTo(...shortOf(from, to, back));
  for (const aside of [size / 2, -size / 2]) pen.lineTo(...shortOf(from, to, back + size, aside));
  pen.fill();
}

/** By the marks that phrases.py gives the fates. What never arrived has no head. */
const ARROWS = {
  detuned: { colour: "#9aa6b4", dash: [1, 4], headless: true },
  lost: { colour: MARKS.lost.colour, dash: [2, 4], headless: true },
  outdone: { colour: "#9aa6b4", dash: [5, 2] },
  jammed: { colour: MARKS.jammed.colour, dash: [5, 2] },
  adversary: { colour: MARKS.adversary.colour, dash: [5, 2] },
  collision: { colour: MARKS.collision.colour, dash: [5, 2] },
  received: { colour: MARKS.received.colour, dash: [] },
};

/** An arrow for each transmission that meets a listener, in the colour of what became of it. */
function drawSignals(pen, run, listeners, round, points, radius) {
  const [reach, head] = [radius * 1.42, radius >= 5 ? radius * 0.75 : 0];
  pen.lineWidth = clamp(radius / 5, 0.7, 2);
  for (const node of listeners.filter((node) => node.hearing(round))) {
    for (const { other, mark } of encounters(run, node, round, "in")) {
      const arrow =
        ARROWS[mark === "jammed" && node.hearing(round) === "adversary" ? "adversary" : mark];
      const [from, to] = [points[other.index], points[node.index]];
      if (!arrow || !from) continue;
      pen.fillStyle = pen.strokeStyle = arrow.colour;
      pen.setLineDash(head ? arrow.dash : []);
      drawLine(pen, from, shortOf(from, to, reach + head));
      if (head && !arrow.headless) drawHead(pen, from, to, reach, head);
    }
  }
  pen.setLineDash([]);
}

/** Entries for the kinds of line that occur, unless all are the same. */
function linkLegend(pairs) {
  const looks = pairs.flatMap((pair) => {
    const turns = pair.links.flatMap(({ pdr }) => (Array.isArray(pdr) ? pdr[0] : []));
    return [0, ...turns].map((round) => lookOf(pair, round, true));
  });
  const entry = (words, line, headed) =>
    legendEntry((pen) => {
      pen.strokeStyle = pen.fillStyle = line.strong;
      pen.setLineDash(line.dash ?? []);
      drawLine(pen, [0, 7.5], [14, 7.5]);
      if (headed) drawHead(pen, [0, 7.5], [14, 7.5], 3, 7);
    }, words);
  const entries = Object.values(LINES)
    .reverse()
    .filter((line) => looks.some((look) => look.line === line))
    .map((line) => entry(line.words, line));
  if (looks.some((look) => look.oneWay)) entries.push(entry("one way", LINES.edge, true));
  return entries.length > 1 || !looks.some((look) => look.line === LINES.edge) ? entries : [];
}
