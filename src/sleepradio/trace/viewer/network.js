// The graph in one round: each node's state, whose radio is on, and what reaches whom.

class NetworkView {
  #linksCanvas = element("canvas");
  #drawn = [];
  #zoom = 1;
  #shift = [0, 0];

  constructor(root, viewer) {
    this.viewer = viewer;
    this.frame = root.querySelector(".fill");
    this.canvas = root.querySelector("canvas");
    this.legend = root.querySelector(".legend");
    const { nodes, links, start, last } = viewer.run;
    this.pairs = pairsOf(viewer.run);
    this.moving = nodes.some((node) => node.path) || links.some((link) => link.varies);
    const places = nodes.flatMap((node) => {
      const turns = (node.path ?? []).filter(([round]) => round >= start && round <= last);
      return [node.place(start), node.place(last), ...turns.map((turn) => turn.slice(1))];
    });
    this.bounds = [0, 1].map((axis) => [
      places.reduce((least, place) => Math.min(least, place[axis]), Infinity),
      places.reduce((most, place) => Math.max(most, place[axis]), -Infinity),
    ]);
    followPointer(this.canvas, {
      click: (x, y) => viewer.choose(this.#nodeAt(x, y)),
      hover: (x, y) => {
        const node = this.#nodeAt(x, y);
        this.canvas.style.cursor = node ? "pointer" : "";
        return node && explanation(viewer.run, node, viewer.round);
      },
      drag: (dx, dy) => this.#move(this.#zoom, [this.#shift[0] + dx, this.#shift[1] + dy]),
      zoom: (factor, x, y) => {
        const zoom = clamp(this.#zoom / factor, 1, 1000);
        const pivot = [x - this.frame.clientWidth / 2, y - this.frame.clientHeight / 2];
        const shift = pivot.map((p, axis) => p + ((this.#shift[axis] - p) * zoom) / this.#zoom);
        this.#move(zoom, zoom > 1 ? shift : [0, 0]);
      },
    });
    this.canvas.addEventListener("dblclick", () => this.#move(1, [0, 0]));
  }

  #move(zoom, shift) {
    [this.#zoom, this.#shift] = [zoom, shift];
    this.viewer.redraw();
  }

  #nodeAt(x, y) {
    let [nearest, least] = [undefined, Math.max(8, this.radius * 1.5)];
    this.points?.forEach(([px, py], index) => {
      const distance = Math.hypot(px - x, py - y);
      if (distance < least) [nearest, least] = [this.viewer.run.nodes[index], distance];
    });
    return nearest;
  }

  /** One scale for both axes, so that distances stay true. */
  #layOut(width, height) {
    const { run, round } = this.viewer;
    const { nodes } = run;
    const [[left, right], [bottom, top]] = this.bounds;
    const fits = [(width - 44) / (right - left), (height - 44) / (top - bottom)];
    const scale = Math.min(...fits) < Infinity ? Math.min(...fits) * this.#zoom : 0;
    const area = Math.max(60, (right - left) * scale) * Math.max(60, (top - bottom) * scale);
    this.radius = clamp(0.175 * Math.sqrt(area / nodes.length), 1.5, 12);
    this.points = nodes
      .map((node) => node.place(round))
      .map(([x, y]) => [
        width / 2 + this.#shift[0] + (x - (left + right) / 2) * scale,
        height / 2 + this.#shift[1] - (y - (bottom + top) / 2) * scale,
      ]);
    const pen = penFor(this.#linksCanvas, width, height);
    drawPairs(pen, this.pairs, round, this.points, this.radius, "faint");
  }

  draw() {
    const { run, round, chosen } = this.viewer;
    const { clientWidth: width, clientHeight: height } = this.frame;
    const view = [width, height, this.#zoom, this.#shift, devicePixelRatio, this.moving && round];
    if (view.some((part, at) => part !== this.#drawn[at])) this.#layOut(width, height);
    this.#drawn = view;
    const pen = penFor(this.canvas, width, height);
    pen.drawImage(this.#linksCanvas, 0, 0, width, height);

    const activities = run.nodes.map((node) => node.activity(round));
    const states = run.nodes.map((node) => stateOf(node, round));
    if (chosen) this.#drawChoice(pen, chosen);
    // In a large clique, the arrows to all listeners would be too many to see.
    const listeners = run.clique ? [chosen].filter(Boolean) : run.nodes;
    drawSignals(pen, run, listeners, round, this.points, this.radius);
    const radius = this.radius;
    const absent = (index) => states[index] === STATES.absent;
    this.points.forEach(([x, y], index) => {
      if (absent(index)) drawNode(pen, STATES.absent, x, y, radius);
    });
    this.points.forEach(([x, y], index) => {
      if (activities[index] && !absent(index)) drawRing(pen, activities[index], x, y, radius);
    });
    pen.font = `600 ${Math.min(11, radius * 1.2)}px ${FONT}`;
    pen.textAlign = "center";
    this.points.forEach(([x, y], index) => {
      if (absent(index) || x < -50 || y < -50 || x > width + 50 || y > height + 50) return;
      drawNode(pen, states[index], x, y, radius);
      if (radius >= 7) this.#drawLabel(pen, run.nodes[index], states[index], x, y);
    });
    if (run.radio.frequencies > 1 && radius >= 4) {
      pen.font = `700 10px ${FONT}`;
      this.points.forEach(([x, y], index) => {
        if (!activities[index] || absent(index)) return;
        drawFrequency(pen, run.nodes[index].frequency(round), x + radius + 5, y - radius - 3);
      });
    }
    this.#fillLegend(states);
  }

  #drawLabel(pen, { label }, state, x, y) {
    const inside = !state.dead && pen.measureText(label).width <= 2 * this.radius;
    pen.fillStyle = (inside && state.text) || INK;
    if (inside) pen.fillText(label, x, y + 0.5);
    else pen.fillText(fitted(pen, label, 6 * this.radius), x, y + this.radius + 9);
  }

  #drawChoice(pen, node) {
    pen.beginPath();
    pen.arc(...this.points[node.index], Math.max(11, this.radius * 2.2), 0, 2 * Math.PI);
    pen.fillStyle = CHOSEN;
    pen.strokeStyle = INK;
    pen.lineWidth = 1.5;
    pen.fill();
    pen.stroke();
    const own = this.pairs.filter(({ ends }) => ends.includes(node));
    drawPairs(pen, own, this.viewer.round, this.points, this.radius, "strong");
  }

  #fillLegend(states) {
    this.counts ??= this.#makeLegend();
    const counts = new Map();
    for (const state of states.map((state) => state.group ?? state)) {
      counts.set(state, (counts.get(state) ?? 0) + 1);
    }
    for (const [state, count] of this.counts) count.textContent = number(counts.get(state) ?? 0);
  }

  /** Every state that ever occurs has its place, so that playing moves nothing about. */
  #makeLegend() {
    const { nodes, start, last, clique } = this.viewer.run;
    const ifAny = (state, test) => (nodes.some(test) ? [state] : []);
    const statusesShown = ({ status, outputs }) =>
      status.values.filter(
        (name, at) => name && outputs.at(status.rounds[at])?.verb !== "reported",
      );
    const states = new Set([
      ...ifAny(STATES.absent, (node) => node.isAbsent(start) || node.isAbsent(last)),
      ...ifAny(STATES.waiting, (node) => !node.phases.at(0)),
      ...ifAny(STATES.dormant, (node) => node.phases.values.includes("dormant")),
      STATES.undecided,
      ...nodes.flatMap(statusesShown).map(statusState),
      ...decisionLegend(nodes),
      ...nodes.flatMap((node) => node.deaths.map(({ cause }) => STATES[cause])),
    ]);
    const digits = `min-width: ${number(nodes.length).length + 1}ch`;
    const counts = [...states]
      .slice(0, 40)
      .map((state) => [state, element("b", { style: digits })]);
    for (const [state, count] of counts)
      this.legend.append(legendEntry((pen) => drawNode(pen, state, 7, 7, 5.5), state.name, count));
    const ring = (pen) => {
      drawRing(pen, "listen", 7, 7, 4.8);
      drawNode(pen, STATES.undecided, 7, 7, 4);
    };
    this.legend.append(legendEntry(ring, "radio on, coloured as in the lanes"));
    if (this.viewer.run.radio.frequencies > 1) {
      const badge = (pen) => {
        Object.assign(pen, { font: `700 10px ${FONT}`, textAlign: "center" });
        drawFrequency(pen, 0, 7, 7);
      };
      this.legend.append(legendEntry(badge, "frequency"));
    }
    this.legend.append(...linkLegend(this.pairs));
    if (clique)
      this.legend.append(
        element("li", {}, "All are neighbours. Choose a listener for its arrows."),
      );
    this.viewer.redraw(); // the legend has taken some of the canvas's room
    return counts;
  }
}
