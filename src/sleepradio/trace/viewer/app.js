// What the reader is looking at, and the controls that change it.

const byId = (id) => document.getElementById(id);
const SECONDS_A_VIEW = 15;
const SLOWEST_PLAY = 2; // rounds a second
const PIXELS_A_ROUND = 16;

class Viewer {
  chosen = undefined;
  #playedAt = null;
  #frame = null;

  constructor(run) {
    this.run = run;
    this.allRounds = everyRound(run.start, run.stop);
    this.awakeRounds = onlyRounds(run.awake, run.stop);
    const mostlyIdle = run.awake.size > 0 && run.awake.size < this.allRounds.length / 2;
    this.axis = mostlyIdle ? this.awakeRounds : this.allRounds;
    this.round = run.start;
    this.lanes = run.nodes;
    this.events = run.events;
    this.timeline = new Timeline(byId("timeline"), this);
    this.network = new NetworkView(byId("network"), this);
    this.panel = new Panel(byId("panel"), this);

    // Algorithm 2 decides in the first thousandth of its run: open where the action is.
    const ended = ({ phases }) =>
      phases.at(run.last) === "returned" || STATES[phases.at(run.last)]?.dead;
    const done = (node) => node.output?.verb === "decided" || ended(node);
    const settled = (run.stable || run.nodes.every(done)) && run.decisions.size > 0;
    const lastDecision = run.decisions.select(run.decisions.size - 1);
    this.show(0, settled ? this.axis.position(lastDecision) * 1.05 + 1 : Infinity);
  }

  redraw() {
    this.#frame ??= requestAnimationFrame((time) => {
      this.#frame = null;
      if (this.#playedAt !== null) this.#advance(time);
      this.draw();
    });
  }

  draw() {
    for (const view of [this.timeline, this.network, this.panel]) view.draw();
    if (document.activeElement !== byId("round")) byId("round").value = number(this.round);
    byId("scrub").value = this.position / (this.axis.length || 1);
    byId("skip").checked = this.axis === this.awakeRounds;
    byId("play").textContent = this.#playedAt === null ? "Play" : "Pause";
  }

  get position() {
    return this.axis.position(this.round);
  }

  /** The view runs over `span` positions on the axis. */
  show(from, span) {
    const length = Math.max(1, this.axis.length);
    this.span = clamp(span, 1, length);
    this.from = clamp(from, 0, length - this.span);
    this.redraw();
  }

  pan(positions) {
    this.show(this.from + positions, this.span);
  }

  zoom(factor, pivot = clamp(this.position + 0.5, this.from, this.from + this.span)) {
    const span = clamp(this.span * factor, 1, Math.max(1, this.axis.length));
    const from = pivot - ((pivot - this.from) * span) / this.span;
    this.show(span === 1 ? Math.floor(pivot) : from, span);
  }

  zoomToRounds() {
    const span = Math.ceil(this.timeline.plotWidth / PIXELS_A_ROUND);
    this.show(this.position - Math.floor(span / 2), span);
  }

  /** The view follows, if the round lies outside it. */
  seek(round) {
    if (!Number.isFinite(round)) return;
    this.round = clamp(round, this.run.start, this.run.last);
    const { position } = this;
    const inView = position >= Math.floor(this.from) && position < this.from + this.span;
    this.show(inView ? this.from : position - Math.floor(this.span / 4), this.span);
  }

  step(positions) {
    // From a skipped round, the next one shown is a step away although it has the same position.
    const skipped = this.axis.round(this.position) > this.round;
    this.seek(this.axis.round(Math.max(0, this.position + positions - (skipped && positions > 0))));
  }

  jump(set, forward) {
    this.seek(forward ? set.next(this.round + 1) : set.previous(this.round));
  }

  skipIdle(wanted) {
    const edges = [Math.floor(this.from), Math.ceil(this.from + this.span)];
    const [first, last] = [this.axis.round(edges[0]), this.axis.round(edges[1])];
    this.axis = wanted ? this.awakeRounds : this.allRounds;
    const from = edges[0] ? this.axis.position(first) : 0;
    this.show(from, this.axis.position(last) - from);
  }

  choose(node) {
    this.chosen = node;
    const activities = ACTIVITIES.filter((name) => name !== "listen");
    this.events = node ? this.run.eventsOf([node], activities) : this.run.events;
    this.orderLanes();
  }

  chooseNext(offset) {
    const lane = this.chosen ? this.lanes.indexOf(this.chosen) + offset : 0;
    this.choose(this.lanes[clamp(lane, 0, this.lanes.length - 1)]);
  }

  orderLanes() {
    const { run, chosen } = this;
    const decided = (node) => node.output?.round ?? Number.MAX_VALUE;
    this.lanes = {
      label: () => run.nodes,
      energy: () => byEnergy(run.nodes),
      decision: () => [...run.nodes].sort((a, b) => decided(a) - decided(b)),
      neighbours: () => (chosen ? [chosen, ...run.neighboursOf(chosen)] : run.nodes),
    }[byId("order").value]();
    this.timeline.draw(); // the lanes must be there before they can scroll
    if (chosen) this.timeline.reveal(chosen);
    this.redraw();
  }

  togglePlay() {
    if (this.#playedAt === null && this.round === this.run.last) this.seek(this.run.start);
    this.#playedAt = this.#playedAt === null ? performance.now() : null;
    this.redraw();
  }

  #advance(time) {
    const pace = Math.max(SLOWEST_PLAY, this.span / SECONDS_A_VIEW) / 1000;
    this.#playedAt = Math.max(this.#playedAt, time - 1000); // a hidden tab gets no frames
    const steps = Math.floor((time - this.#playedAt) * pace);
    if (steps > 0) {
      this.#playedAt += steps / pace;
      this.step(steps);
    }
    if (this.round === this.run.last) this.#playedAt = null;
    this.redraw();
  }
}

function describeRun(run) {
  const { protocol, model, seed } = run.facts;
  byId("protocol").textContent = protocol;
  byId("protocol").title = run.parameters.join("\n");
  const size = [counted(run.allNodes, "node"), `${run.allRounds} rounds`];
  if (run.stable) size.push("until stable");
  const faults = run.faults.map((text) => (text.length > 60 ? `${text.slice(0, 59)}…` : text));
  const parts = [`${model} model`, ...run.radio.words, `seed ${seed}`, ...size, ...faults];
  byId("facts").title = run.faults.join("\n");
  byId("facts").textContent = parts.join(" · ");
  byId("caveats").textContent = [
    !run.complete && "Incomplete: the run was broken off.",
    run.quiet && `Went quiet. Waiting: ${run.quiet}.`,
    ...run.radioNotes.map((note) => `Note: ${note}.`),
    run.nodes.length < run.allNodes && `Showing ${counted(run.nodes.length, "node")}.`,
    (run.start || !run.toTheEnd) && `Showing rounds ${number(run.start)} to ${number(run.last)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

function fillMarkLegend(run) {
  const covered = (sets, name) => (name === "jammed" ? sets.adversary.size : 0);
  const occurs = (name) => run.nodes.some(({ sets }) => sets[name].size > covered(sets, name));
  const { counting, clash } = run.wording;
  const collision = counting.outcomes.collisions[0];
  const words = {
    collision: run.radio.model === "cd" ? collision : `${collision} (heard as ${clash})`,
  };
  const entries = ACTIVITIES.filter((name, at) => at < 4 || occurs(name)).map((name) => [
    words[name] ?? MARKS[name].words,
    (pen) => drawCell(pen, MARKS[name], 0, 0, 14, 14),
  ]);
  entries.push(["sleep", (pen) => drawCell(pen, { colour: "#9aa6b4" }, 0, 7, 14, 1)]);
  // Many values are listed under the graph alone.
  const states = [...decisionLegend(run.nodes)];
  const decided = { ...STATES.undecided, name: "decided" };
  const kinds = new Set(
    states.map((state) => (state.provisional ? provisional(decided) : decided)),
  );
  for (const state of states.length > 4 ? kinds : states)
    entries.push([state.name, (pen) => drawDecision(pen, state, 7, 7, 6)]);
  const outages = run.nodes.some((node) => node.phases.values.includes("outage"));
  if (run.nodes.some((node) => node.deaths.length))
    entries.push([
      outages ? "went down or died" : "died",
      (pen) => drawShape(pen, "cross", 7, 7, 4, INK),
    ]);
  if (run.awake.size < run.stop - run.start) {
    const dashes = (pen) => [0, 5, 10].forEach((y) => drawCell(pen, { colour: SOFT }, 7, y, 1, 3));
    entries.push(["skipped rounds", dashes]);
  }
  byId("mark-legend").append(...entries.map(([text, draw]) => legendEntry(draw, text)));
}

function connectControls(viewer) {
  const stride = (event) => (event.shiftKey ? Math.ceil(viewer.span / 10) : 1);
  const commands = [
    ["play", [" "], () => viewer.togglePlay()],
    ["back", ["arrowleft"], (event) => viewer.step(-stride(event))],
    ["forward", ["arrowright"], (event) => viewer.step(stride(event))],
    ["previous-event", ["p"], () => viewer.jump(viewer.events, false)],
    ["next-event", ["n"], () => viewer.jump(viewer.events, true)],
    ["next-decision", ["d"], (event) => viewer.jump(viewer.run.decisions, !event.shiftKey)],
    ["zoom-in", ["+", "="], () => viewer.zoom(1 / 2)],
    ["zoom-out", ["-", "_"], () => viewer.zoom(2)],
    ["zoom-rounds", ["1"], () => viewer.zoomToRounds()],
    ["zoom-all", ["0"], () => viewer.show(0, Infinity)],
    ["show-help", ["?"], () => byId("help").showModal()],
    ["close-help", [], () => byId("help").close()],
    [null, ["s"], () => viewer.skipIdle(viewer.axis !== viewer.awakeRounds)],
    [null, ["home"], () => viewer.seek(viewer.run.start)],
    [null, ["end"], () => viewer.seek(viewer.run.last)],
    [null, ["arrowup"], () => viewer.chooseNext(-1)],
    [null, ["arrowdown"], () => viewer.chooseNext(1)],
    [null, ["escape"], () => viewer.choose(undefined)],
  ];
  for (const [id, , act] of commands) if (id) byId(id).addEventListener("click", act);
  addEventListener("keydown", (event) => {
    const takesThisKey = event.key === " " ? "#round, select, button, #skip" : "#round, select";
    const browserShortcut = event.ctrlKey || event.metaKey || event.altKey;
    if (browserShortcut || byId("help").open || event.target.matches(takesThisKey)) return;
    const command = commands.find(([, keys]) => keys.includes(event.key.toLowerCase()));
    if (command) event.preventDefault();
    command?.[2](event);
  });
  // After a mouse click the keys are the viewer's again. A control reached by Tab keeps its focus.
  addEventListener(
    "click",
    (event) => event.detail && event.target.closest("button, #skip")?.blur(),
  );

  byId("round").addEventListener("focus", ({ target }) => target.select());
  byId("round").addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" || key === "Escape") target.blur();
  });
  byId("round").addEventListener("change", ({ target }) => {
    viewer.seek(Math.round(parseFloat(target.value.replace(/[,_\s]/g, ""))));
    viewer.redraw();
  });
  byId("scrub").addEventListener("input", ({ target }) => {
    viewer.seek(viewer.axis.round(Math.round(target.value * viewer.axis.length)));
  });
  byId("skip").addEventListener("change", ({ target }) => viewer.skipIdle(target.checked));
  byId("order").addEventListener("change", ({ target }) => {
    viewer.orderLanes();
    if (target.matches(":hover")) target.blur();
  });
  addEventListener("resize", () => viewer.redraw());
}

const traced = new Run(JSON.parse(byId("data").textContent));
colourDecisions(traced.nodes);
describeRun(traced);
fillMarkLegend(traced);
const viewer = new Viewer(traced);
connectControls(viewer);
if (traced.chosen.length) viewer.choose(traced.byId.get(traced.chosen[0]));
viewer.draw();
