// Colours and shapes, which the timeline, the graph and the legends share.
//
// The hues are from Okabe and Ito's and from Tol's palettes for colour-blind readers. Marks that
// must be told apart also differ in lightness, and in shape wherever there is room for one.

const INK = "#1c2530";
const SOFT = "#5a6675";
const FAINT = "#c5cdd6";
const CHOSEN = "#fff4cf";
const FONT = getComputedStyle(document.body).fontFamily;

const MARKS = {
  transmit: { colour: "#e69f00", words: "transmit", shape: "triangle" },
  listen: { colour: "#b5dcf4", words: "listen" },
  received: { colour: "#0072b2", words: "received", shape: "dot" },
  collision: { colour: "#882255", words: "collision", shape: "cross" },
  jammed: { colour: "#222222", words: "jammed", shape: "zigzag" },
  lost: { colour: "#44aa99", words: "link loss", shape: "slash" },
  overheard: { colour: "#332288", words: "heard while sending" },
  adversary: { colour: "#ee3377", words: "jammed by the adversary", shape: "zigzag" },
  woken: { colour: "#999933", words: "woken by a signal", shape: "diamond" },
};

const STATES = {
  waiting: { name: "not started", fill: "white", edge: FAINT, dashed: true },
  dormant: { name: "waits for a signal", fill: "white", edge: "#999933", dashed: true },
  absent: { name: "absent", fill: "white", edge: "#e0e5eb" },
  undecided: { name: "undecided", fill: "white", edge: SOFT },
  True: { name: "decided True", fill: "#117733", edge: "#0b4f22", text: "white", square: true },
  False: { name: "decided False", fill: "#dde2e8", edge: "#b4bdc8", text: SOFT },
  crash: { name: "crashed", fill: "white", edge: INK, dead: true },
  battery: { name: "battery flat", fill: "#999999", edge: INK, dead: true },
  outage: { name: "down", fill: "#f4d6dc", edge: INK, dead: true },
};
const STATUS_FILLS = new Map([
  ["win", "#f0e442"],
  ["commit", "#cc9fd0"],
  ["lose", "#9aa6b4"],
]);
const SPARE_FILLS = ["#88ccee", "#ddcc77", "#cc6677", "#44aa99", "#aa99dd", "#bbbb55"];
const statuses = new Map([["undecided", STATES.undecided]]);

function statusState(name) {
  if (!statuses.has(name)) {
    const fill = STATUS_FILLS.get(name) ?? SPARE_FILLS[statuses.size % SPARE_FILLS.length];
    statuses.set(name, { name, fill, edge: SOFT });
  }
  return statuses.get(name);
}

// The first ten are Tol's. So many cannot all be told apart, so a tooltip gives the value too.
const VALUE_FILLS = `#332288 #88ccee #cc6677 #117733 #ddcc77 #aa4499 #44aa99 #ee7733 #999933 #4477aa
  #ff9da7 #9c755f #aadd55 #661100 #ccbbee #004444 #ffee33 #ee3377 #777777 #00ddcc`.split(/\s+/);
const RAMP = ["#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725"]; // viridis
const decisions = new Map();

function filledState(name, fill, group) {
  const [red, green, blue] = [1, 3, 5].map((at) => parseInt(fill.slice(at, at + 2), 16));
  const dark = 0.3 * red + 0.59 * green + 0.11 * blue < 140;
  const [edge, text] = dark ? [fill, "white"] : [SOFT, INK];
  return { name, fill, edge, text, square: true, group };
}

/** A colour for each value. Too many numbers get a scale, and too many others share colours. */
function colourDecisions(nodes) {
  const order = new Intl.Collator("en", { numeric: true }).compare;
  const outputs = nodes.flatMap((node) => node.outputs.values.filter(Boolean));
  const all = new Set(outputs.map(({ value }) => value));
  for (const value of ["True", "False"]) if (all.delete(value)) decisions.set(value, STATES[value]);
  if (all.delete("None")) decisions.set("None", { ...STATES.False, name: "decided None" });
  const numeric = [...all].every((value) => Number.isFinite(+value));
  const values = [...all].sort(numeric ? (a, b) => a - b : order);
  const fills = VALUE_FILLS.filter((fill) => !decisions.has("True") || fill !== STATES.True.fill);
  const whole = values.every((value) => Number.isInteger(+value));
  const short = (value) =>
    numeric && !Number.isInteger(+value) ? +(+value).toPrecision(4) : value;
  if (numeric && values.length > (whole ? fills : RAMP).length) {
    RAMP.forEach((fill, step) => {
      const ends = [step, step + 1].map((at) => Math.floor((at * values.length) / RAMP.length));
      const part = values.slice(...ends);
      const range = [...new Set([part[0], part.at(-1)].map(short))].join(" to ");
      const state = filledState(`decided ${range}`, fill);
      for (const value of part) decisions.set(value, state);
    });
    return;
  }
  const shared = `decided: ${number(values.length)} values in ${fills.length} colours`;
  const group = values.length > fills.length ? filledState(shared, fills[0]) : undefined;
  values.forEach((value, at) => {
    decisions.set(value, filledState(`decided ${value}`, fills[at % fills.length], group));
  });
}

const provisionals = new Map();

/** A report has the colour of that decision, and is round. */
function provisional(state) {
  if (!provisionals.has(state)) {
    const name = state.name.replace("decided", "reported");
    const group = state.group && provisional(state.group);
    provisionals.set(state, { ...state, name, group, square: false, provisional: true });
  }
  return provisionals.get(state);
}

function outputState({ value, verb }) {
  return verb === "decided" ? decisions.get(value) : provisional(decisions.get(value));
}

/** The states of the outputs that occur, in the order of their values. */
function decisionLegend(nodes) {
  const used = new Set(nodes.flatMap((n) => n.outputs.values.filter(Boolean).map(outputState)));
  const states = [...decisions.values()].flatMap((state) => [provisional(state), state]);
  return new Set(states.filter((state) => used.has(state)).map((state) => state.group ?? state));
}

function stateOf(node, round) {
  const [phase, output] = [node.phases.at(round), node.outputs.at(round)];
  if (node.isAbsent(round)) return STATES.absent;
  if (phase !== "running" && phase !== "returned") return STATES[phase ?? "waiting"];
  return output ? outputState(output) : statusState(node.status.at(round) ?? "undecided");
}

// prettier-ignore
const SHAPES = {
  triangle: [[[-1, 0.8], [0, -1], [1, 0.8], [-1, 0.8]]],
  diamond: [[[-1, 0], [0, -1], [1, 0], [0, 1], [-1, 0]]],
  cross: [[[-1, -1], [1, 1]], [[-1, 1], [1, -1]]],
  slash: [[[-1, 1], [1, -1]]],
  zigzag: [[[-1.2, 0.8], [-0.4, -0.8], [0.4, 0.8], [1.2, -0.8]]],
};

function outline(pen, shape, x, y, size) {
  pen.beginPath();
  if (shape === "dot") pen.arc(x, y, size, 0, 2 * Math.PI);
  for (const line of SHAPES[shape] ?? []) {
    line.forEach(([dx, dy], at) => pen[at ? "lineTo" : "moveTo"](x + dx * size, y + dy * size));
  }
}

function drawShape(pen, shape, x, y, size, colour) {
  outline(pen, shape, x, y, size);
  pen.fillStyle = pen.strokeStyle = colour;
  pen.lineWidth = 1.5;
  if (shape === "dot" || shape === "triangle") pen.fill();
  else pen.stroke();
}

function drawCell(pen, mark, x, y, width, height) {
  pen.fillStyle = mark.colour;
  pen.fillRect(x, y, width, height);
  const room = Math.min(width, height, 16);
  if (mark.shape && room >= 7)
    drawShape(pen, mark.shape, x + width / 2, y + height / 2, room / 4, "white");
}

function drawDecision(pen, state, x, y, size) {
  outline(pen, state.provisional ? "dot" : "diamond", x, y, state.provisional ? 0.7 * size : size);
  pen.fillStyle = state === STATES.False ? "white" : state.fill;
  pen.strokeStyle = state === STATES.False ? SOFT : state.edge;
  pen.lineWidth = 1;
  pen.fill();
  pen.stroke();
}

function drawNode(pen, state, x, y, radius) {
  pen.beginPath();
  if (state.square) pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, radius / 3);
  else pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = state.fill;
  pen.strokeStyle = state.edge;
  pen.lineWidth = 1;
  pen.fill();
  if (state.dashed) pen.setLineDash([2, 2]);
  pen.stroke();
  if (state.dashed) pen.setLineDash([]);
  if (state.dead) drawShape(pen, "cross", x, y, radius * 0.65, INK);
}

/** A ring around a node whose radio is on. */
function drawRing(pen, activity, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius * (activity === "transmit" ? 1.65 : 1.42), 0, 2 * Math.PI);
  pen.fillStyle = MARKS[activity].colour;
  pen.fill();
}

function drawFrequency(pen, frequency, x, y) {
  const half = Math.max(6, pen.measureText(frequency).width / 2 + 2);
  pen.beginPath();
  pen.roundRect(x - half, y - 6, 2 * half, 12, 3);
  pen.fillStyle = INK;
  pen.fill();
  pen.fillStyle = "white";
  pen.fillText(frequency, x, y + 0.5);
}
