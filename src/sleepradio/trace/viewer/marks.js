// Colours and shapes, which the timeline, the graph and the legends share, and canvas chores.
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
};

const STATES = {
  waiting: { name: "not started", fill: "white", edge: FAINT, dashed: true },
  undecided: { name: "undecided", fill: "white", edge: SOFT },
  True: { name: "decided True", fill: "#117733", edge: "#0b4f22", text: "white", square: true },
  False: { name: "decided False", fill: "#dde2e8", edge: "#b4bdc8", text: SOFT },
  decided: { name: "decided", fill: "#332288", edge: "#332288", text: "white", square: true },
  crash: { name: "crashed", fill: "white", edge: INK, dead: true },
  battery: { name: "battery flat", fill: "#999999", edge: INK, dead: true },
};
const STATUS_FILLS = new Map([["win", "#f0e442"], ["commit", "#cc9fd0"], ["lose", "#9aa6b4"]]);
const SPARE_FILLS = ["#88ccee", "#ddcc77", "#cc6677", "#44aa99", "#aa99dd", "#bbbb55"];
const statuses = new Map([["undecided", STATES.undecided]]);

function statusState(name) {
  if (!statuses.has(name)) {
    const fill = STATUS_FILLS.get(name) ?? SPARE_FILLS[statuses.size % SPARE_FILLS.length];
    statuses.set(name, { name, fill, edge: SOFT });
  }
  return statuses.get(name);
}

function decisionState({ value }) {
  return value === "True" || value === "False" ? STATES[value] : STATES.decided;
}

function stateOf(node, round) {
  if (node.death?.round <= round) return STATES[node.death.cause];
  if (node.decision?.round <= round) return decisionState(node.decision);
  if (round < node.start) return STATES.waiting;
  return statusState(node.status.at(round) ?? "undecided");
}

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
  if (mark.shape && room >= 7) drawShape(pen, mark.shape, x + width / 2, y + height / 2, room / 4, "white");
}

function drawDecision(pen, state, x, y, size) {
  outline(pen, "diamond", x, y, size);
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

/** Give a canvas this size in CSS pixels, sharp on any screen, and return it cleared. */
function penFor(canvas, width, height) {
  const [across, down] = [width, height].map((size) => Math.max(1, Math.round(size * devicePixelRatio)));
  if (canvas.width !== across || canvas.height !== down) {
    Object.assign(canvas, { width: across, height: down });
    Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  }
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.textBaseline = "middle";
  return pen;
}

function fitted(pen, text, width) {
  if (pen.measureText(text).width <= width) return text;
  const tooLong = (count) => pen.measureText(`${text.slice(0, count + 1)}…`).width > width;
  return `${text.slice(0, firstIndex(text.length, tooLong))}…`;
}

/** Text only ever enters the page through here, `textContent` or a canvas, and so stays text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function icon(draw) {
  const canvas = element("canvas");
  draw(penFor(canvas, 14, 14));
  return canvas;
}

const stateIcon = (state) => icon((pen) => drawNode(pen, state, 7, 7, 5.5));

/** Tell clicks from drags. The handlers get the pointer's place on the canvas. */
function followPointer(canvas, { click, drag, hover, zoom }) {
  let press = null;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { from: [event.offsetX, event.offsetY], at: [event.clientX, event.clientY] };
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!press) return showTooltip(event, hover(event.offsetX, event.offsetY));
    const [dx, dy] = [event.clientX - press.at[0], event.clientY - press.at[1]];
    if (!press.moved && Math.hypot(dx, dy) < 4) return;
    Object.assign(press, { moved: true, at: [event.clientX, event.clientY] });
    showTooltip();
    drag(dx, dy, press.from, event.offsetX);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (press && !press.moved) click(event.offsetX, event.offsetY);
    press = null;
  });
  canvas.addEventListener("pointercancel", () => (press = null));
  canvas.addEventListener("pointerleave", () => showTooltip());
  const wheel = (event) => {
    const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
    if (zoom(Math.exp(clamp(dy, -300, 300) / 300), event.offsetX, event.offsetY, dx) === false) return;
    event.preventDefault();
    showTooltip();
  };
  canvas.addEventListener("wheel", wheel, { passive: false });
}

function showTooltip(event, lines) {
  const tooltip = document.getElementById("tooltip");
  tooltip.hidden = !lines;
  if (!lines) return;
  tooltip.replaceChildren(...lines.filter(Boolean).map((line) => element("p", {}, line)));
  Object.assign(tooltip.style, { left: 0, top: 0 }); // measure it where it has room
  const below = event.clientY + 18 + tooltip.offsetHeight < innerHeight;
  tooltip.style.top = `${below ? event.clientY + 18 : event.clientY - 10 - tooltip.offsetHeight}px`;
  tooltip.style.left = `${clamp(event.clientX + 12, 0, innerWidth - tooltip.offsetWidth - 8)}px`;
}

function explanation(run, node, round) {
  const stage = node.callAt(round) && node.stage.at(round);
  const title = `Node ${node.label}, round ${number(round)}${stage ? ` · ${stage}` : ""}`;
  const decided = node.decision?.round === round && `It decided ${node.decision.value} as this round began.`;
  return [title, `It ${why(run, node, round)}.`, decided];
}
