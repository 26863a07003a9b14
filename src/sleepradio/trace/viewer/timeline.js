// A lane for each node, under a ruler and a row for each stage.
//
// Drawing asks each set of rounds for its next member after the cell that it has just filled. So
// it costs what is visible, whether the view spans one round or a billion.

const GUTTER = 104;
const MARGIN = 16;
const RULER = 28;
const STAGE_ROW = 15;
const MOST_STAGE_ROWS = 6;
const LAYERS = "listen transmit overheard lost collision jammed adversary received woken".split(
  " ",
);
const [THINNEST_LANE, THICKEST_LANE] = [11, 30];

class Timeline {
  #lanesCanvas = element("canvas");
  #drawn = [];

  constructor(root, viewer) {
    this.viewer = viewer;
    this.scroller = root.querySelector(".scroller");
    this.canvas = root.querySelector("canvas");
    this.spacer = root.querySelector(".spacer");
    this.stages = stageRows(viewer.run.stages);
    this.top = RULER + this.stages.length * STAGE_ROW + (this.stages.length ? 10 : 2);
    this.scroller.addEventListener("scroll", () => viewer.redraw());
    followPointer(this.canvas, {
      click: (x, y) => this.#click(x, y),
      hover: (x, y) => this.#describe(x, y),
      drag: (dx, dy, [, fromY], x) => {
        if (fromY < RULER) return viewer.seek(this.#cellAt(x)[0]);
        viewer.pan(-dx / this.scale);
        this.scroller.scrollTop -= dy;
      },
      zoom: (factor, x, _, sideways) => {
        if (x < GUTTER) return false;
        viewer.pan(sideways / this.scale);
        viewer.zoom(factor, viewer.from + (x - GUTTER) / this.scale);
      },
    });
  }

  get plotWidth() {
    return Math.max(1, this.scroller.clientWidth - GUTTER - MARGIN);
  }

  /** Pixels for one round. */
  get scale() {
    return this.plotWidth / this.viewer.span;
  }

  get laneHeight() {
    const share = (this.scroller.clientHeight - this.top - 2) / this.viewer.lanes.length;
    return clamp(Math.floor(share), THINNEST_LANE, THICKEST_LANE);
  }

  xOf(round) {
    return this.#xAt(this.viewer.axis.position(round));
  }

  yOf(lane) {
    return this.top + lane * this.laneHeight - this.scroller.scrollTop;
  }

  #xAt(position) {
    return GUTTER + (position - this.viewer.from) * this.scale;
  }

  reveal(node) {
    const y = this.yOf(this.viewer.lanes.indexOf(node));
    const wanted = clamp(y, this.top, this.scroller.clientHeight - this.laneHeight);
    if (wanted !== y) this.scroller.scrollTop += y - (this.top + this.scroller.clientHeight) / 2;
  }

  #nodeAt(y) {
    const lane = Math.floor((y - this.yOf(0)) / this.laneHeight);
    return y >= this.top ? this.viewer.lanes[lane] : undefined;
  }

  /** The rounds under the pointer: one, or a few pixels' worth if rounds are narrower than that. */
  #cellAt(x) {
    const { axis, from, run } = this.viewer;
    const reach = this.scale >= 3 ? 0 : 1.5;
    const [first, last] = [x - reach, x + reach].map((edge) => {
      const position = Math.floor(from + (edge - GUTTER) / this.scale);
      return Math.min(axis.round(Math.max(0, position)), run.last);
    });
    return [first, last + 1];
  }

  /** The round in a cell that most deserves an explanation. */
  #highlight(node, start, stop) {
    const sets = [
      "woken",
      "received",
      "jammed",
      "collision",
      "lost",
      "overheard",
      "transmit",
      "listen",
    ];
    const firsts = sets.map((name) => node.sets[name].next(start));
    const output = node.outputs.rounds[countBelow(node.outputs.rounds, start)];
    const rounds = [...node.deaths.map(({ round }) => round), output, ...firsts];
    return rounds.find((round) => round >= start && round < stop) ?? start;
  }

  #click(x, y) {
    const node = this.#nodeAt(y);
    const cell = this.#cellAt(x);
    if (x >= GUTTER) this.viewer.seek(node ? this.#highlight(node, ...cell) : cell[0]);
    if (node) this.viewer.choose(node);
  }

  #describe(x, y) {
    const { run } = this.viewer;
    const node = this.#nodeAt(y);
    const stage = this.stages[Math.floor((y - RULER - 4) / STAGE_ROW)];
    if (stage && !node) return [stage.name, `${counted(stage.energy, "awake round")} in all`];
    if (!node) return undefined;
    if (x < GUTTER) return [`Node ${node.label}`, counted(node.energy, "awake round")];
    const [start, stop] = this.#cellAt(x);
    const around = stop > start + 1 && digest(run, node, start, stop);
    return [
      ...explanation(run, node, this.#highlight(node, start, stop)),
      around && `In rounds ${number(start)} to ${number(stop - 1)} it ${around}.`,
    ];
  }

  draw() {
    const { axis, from, span, lanes, chosen, round } = this.viewer;
    const { clientWidth: width, clientHeight: height } = this.scroller;
    this.spacer.style.height = `${Math.max(0, this.top + lanes.length * this.laneHeight - height)}px`;
    const { scrollTop } = this.scroller;
    const view = [axis, from, span, lanes, chosen, width, height, scrollTop, devicePixelRatio];
    if (view.some((part, at) => part !== this.#drawn[at])) {
      this.#drawn = view;
      this.#drawLanes(penFor(this.#lanesCanvas, width, height), width, height);
    }
    const pen = penFor(this.canvas, width, height);
    pen.drawImage(this.#lanesCanvas, 0, 0, width, height);
    this.#drawCursor(pen, round, width, height);
  }

  /** Cell `i` starts at `rounds[i]` and `xs[i]`. It is one round, or else one pixel. */
  #cells() {
    const { axis, from, span } = this.viewer;
    const scale = this.scale;
    const step = Math.max(1, 1 / scale);
    const cells = { rounds: [], xs: [] };
    for (let at = Math.floor(from / step); (at - 1) * step < from + span; at++) {
      const position = Math.min(Math.ceil(at * step), axis.length);
      cells.rounds.push(axis.round(position));
      cells.xs.push(Math.round(GUTTER + (at * step - from) * scale));
      if (position === axis.length) break;
    }
    return cells;
  }

  #drawLanes(pen, width, height) {
    const { lanes, chosen } = this.viewer;
    const [cells, lane, firstY] = [this.#cells(), this.laneHeight, this.yOf(0)];
    const first = Math.floor(this.scroller.scrollTop / lane);
    const visible = lanes.slice(first, first + Math.ceil((height - this.top) / lane) + 1);
    const near = new Set(chosen && this.viewer.run.neighboursOf(chosen));
    const eachLane = (draw) =>
      visible.forEach((node, at) => draw(node, Math.round(firstY + (first + at) * lane)));

    clipped(pen, 0, this.top, width, height, () => {
      pen.textAlign = "right";
      eachLane((node, y) => {
        pen.fillStyle = node === chosen ? CHOSEN : near.has(node) ? "#f0f3f7" : "white";
        pen.fillRect(0, y, width, lane);
        const marked = node === chosen || near.has(node);
        pen.font = `${marked ? 700 : 400} ${Math.min(12, lane - 1)}px ${FONT}`;
        pen.fillStyle = marked ? INK : SOFT;
        pen.fillText(fitted(pen, node.label, GUTTER - 20), GUTTER - 12, y + lane / 2 + 0.5);
      });
    });
    this.#drawRuler(pen, cells, width, height);
    clipped(pen, GUTTER, this.top, this.plotWidth, height, () => {
      eachLane((node, y) => this.#drawRadio(pen, node, cells, y, lane));
    });
    clipped(pen, GUTTER - 8, this.top, width, height, () => {
      eachLane((node, y) => this.#drawOutputsAndDeaths(pen, node, y, lane));
    });
  }

  #drawRadio(pen, node, cells, y, lane) {
    const [left, right] = [GUTTER, GUTTER + this.plotWidth];
    const stretch = (start, stop, colour, top, thickness) => {
      const [from, to] = [start, stop].map((round) => clamp(this.xOf(round), left, right));
      pen.fillStyle = colour;
      if (to > from) pen.fillRect(from, top, to - from, thickness);
    };
    const middle = y + Math.floor(lane / 2);
    node.phases.values.forEach((phase, at) => {
      const [start, stop] = node.phases.rounds.slice(at, at + 2);
      if (phase === "running") stretch(start, stop ?? node.recordedUntil, FAINT, middle, 1);
      else if (STATES[phase]?.dead) stretch(start, stop ?? Infinity, "#00000012", y + 1, lane - 2);
    });

    const gap = this.scale >= 6 ? 1 : 0;
    const inset = lane >= 18 ? 3 : 1;
    const full = lane - 2 * inset;
    // Wide cells show their frequency, if there are several, in the place of a shape.
    const numbered = this.viewer.run.radio.frequencies > 1 && this.scale >= 13;
    for (const name of LAYERS) {
      // Where a pixel holds many rounds, sending gets its upper half and hearing its lower.
      const half = (this.scale < 1 && name !== "listen") || name === "overheard";
      const lower = numbered ? full - 3 : Math.ceil(full / 2);
      const top = y + inset + (half && name !== "transmit" ? lower : 0);
      const tall = half ? (name === "transmit" ? lower : full - lower) : full;
      const least = name === "listen" || name === "transmit" || this.scale >= 1 ? 1 : 2;
      eachCell(node.sets[name], cells, !gap, (x, wide, round) => {
        const mark = numbered || !gap ? { colour: MARKS[name].colour } : MARKS[name];
        drawCell(pen, mark, x, top, Math.max(wide - gap, least), tall);
        if (!numbered || half) return;
        pen.font = `600 ${Math.min(11, full)}px ${FONT}`;
        pen.textAlign = "center";
        pen.fillStyle = name === "listen" || name === "transmit" ? INK : "white";
        pen.fillText(node.frequency(round), x + (wide - gap) / 2, y + lane / 2 + 0.5, wide - 2);
      });
    }
  }

  #drawOutputsAndDeaths(pen, { outputs, deaths, phases }, y, lane) {
    const size = Math.min(7, lane / 2);
    const shown = (event) => {
      const x = event?.round >= this.viewer.run.start ? this.xOf(event.round) : NaN;
      return x >= GUTTER - 0.5 && x <= GUTTER + this.plotWidth + 0.5;
    };
    // Of the outputs that share a pixel, the last one is drawn.
    const byPixel = new Map(
      outputs.values.filter(shown).map((o) => [Math.round(this.xOf(o.round)), o]),
    );
    for (const output of byPixel.values()) {
      // Where nothing follows, it steps aside from the cell that led to it.
      const aside = phases.at(output.round) === "returned" ? size : 0;
      drawDecision(pen, outputState(output), this.xOf(output.round) + aside, y + lane / 2, size);
    }
    for (const { round } of deaths.filter(shown)) {
      drawShape(pen, "cross", this.xOf(round), y + lane / 2, size - 1.5, INK);
    }
  }

  #drawRuler(pen, cells, width, height) {
    const { axis, from, span, run } = this.viewer;
    pen.font = `11px ${FONT}`;
    pen.textAlign = "right";
    pen.fillStyle = SOFT;
    pen.fillText("round", GUTTER - 12, RULER / 2);
    const room = pen.measureText(number(axis.round(Math.ceil(from + span)))).width + 44;
    const step = niceStep(room / this.scale);
    const offset = axis === this.viewer.allRounds ? run.start % step : 0;
    pen.textAlign = "left";
    const firstTick = Math.ceil((from + offset) / step) * step - offset;
    for (let at = firstTick; at <= from + span; at += step) {
      const [x, text] = [Math.round(this.#xAt(at)), number(axis.round(at))];
      pen.fillStyle = "#e6eaef";
      pen.fillRect(x, 8, 1, height);
      pen.fillStyle = SOFT;
      if (x + 4 + pen.measureText(text).width < width) pen.fillText(text, x + 4, RULER / 2);
    }
    pen.textAlign = "right";
    this.stages.forEach((stage, row) => {
      const y = RULER + 4 + row * STAGE_ROW;
      pen.fillStyle = INK;
      pen.fillText(fitted(pen, stage.name, GUTTER - 16), GUTTER - 12, y + STAGE_ROW / 2);
      clipped(pen, GUTTER, y, this.plotWidth, STAGE_ROW, () => {
        pen.fillStyle = "#6f7f91";
        eachCell(stage.awake, cells, true, (x, wide) =>
          pen.fillRect(x, y + 3, Math.max(1, wide), STAGE_ROW - 6),
        );
      });
    });
    pen.fillStyle = "#dde2e8";
    for (const y of [RULER - 1, this.top - 2]) pen.fillRect(0, y, width, 1);
    if (this.scale < 6) return;
    pen.fillStyle = SOFT;
    cells.rounds.forEach((round, at) => {
      if (!(round > cells.rounds[at - 1] + 1) || cells.xs[at] < GUTTER) return;
      for (let y = RULER; y < height; y += 6) pen.fillRect(cells.xs[at] - 1, y, 1, 3); // idle rounds
    });
  }

  #drawCursor(pen, round, width, height) {
    const { axis, run } = this.viewer;
    const shown = round < run.stop && axis.round(axis.position(round)) === round;
    const start = this.xOf(round);
    const left = Math.max(start, GUTTER);
    const right = Math.min(start + (shown ? this.scale : 0), GUTTER + this.plotWidth);
    if (right < left - 0.5) return;
    pen.fillStyle = pen.strokeStyle = INK;
    pen.lineWidth = 1;
    if (right - left < 4) pen.fillRect(Math.round(left), RULER - 4, 1, height);
    else pen.strokeRect(Math.round(left) - 0.5, RULER - 0.5, Math.round(right - left), height);
    pen.font = `700 11px ${FONT}`;
    pen.textAlign = "center";
    const half = pen.measureText(number(round)).width / 2 + 7;
    const middle = Math.min((left + right) / 2, width - half);
    pen.beginPath();
    pen.roundRect(middle - half, 5, 2 * half, RULER - 9, 4);
    pen.fill();
    pen.fillStyle = "white";
    pen.fillText(number(round), middle, RULER / 2 + 1);
  }
}

/** Call `fill(x, width, round)` for each cell with a member of `set`, or each run of such cells. */
function eachCell(set, { rounds, xs }, inRuns, fill) {
  const stop = rounds.at(-1);
  let [first, cell] = [0, 0];
  for (let round = set.next(rounds[0]); round < stop; round = set.next(rounds[cell])) {
    if (!inRuns || rounds[cell + 1] <= round) {
      if (cell > first) fill(xs[first], xs[cell] - xs[first], rounds[first]);
      while (rounds[cell + 1] <= round) cell++;
      first = cell;
    }
    cell++;
  }
  if (cell > first) fill(xs[first], xs[cell] - xs[first], rounds[first]);
}

/** The least of 1, 2, 5, 10, 20 and so on that is this large. */
function niceStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return [1, 2, 5, 10].map((digit) => digit * power).find((step) => step >= least);
}

function stageRows(stages) {
  if (stages.every((stage) => stage.name === NO_STAGE)) return [];
  if (stages.length <= MOST_STAGE_ROWS) return stages;
  const rest = byEnergy(stages).slice(MOST_STAGE_ROWS - 1);
  const others = {
    name: `${number(rest.length)} others`,
    energy: rest.reduce((sum, stage) => sum + stage.energy, 0),
    awake: RoundSet.union(rest.map((stage) => stage.awake)),
  };
  return [...stages.filter((stage) => !rest.includes(stage)), others];
}
