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
    this.bounds = [0, 1].map((axis) => {
      const values = viewer.run.nodes.map((node) => node.at[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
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
    const { nodes } = this.viewer.run;
    const [[left, right], [bottom, top]] = this.bounds;
    const fits = [(width - 44) / (right - left), (height - 44) / (top - bottom)];
    const scale = Math.min(...fits) < Infinity ? Math.min(...fits) * this.#zoom : 0;
    const area = Math.max(60, (right - left) * scale) * Math.max(60, (top - bottom) * scale);
    this.radius = clamp(0.175 * Math.sqrt(area / nodes.length), 1.5, 12);
    this.points = nodes.map(({ at: [x, y] }) => [
      width / 2 + this.#shift[0] + (x - (left + right) / 2) * scale,
      height / 2 + this.#shift[1] - (y - (bottom + top) / 2) * scale,
    ]);
    const pen = penFor(this.#linksCanvas, width, height);
    pen.strokeStyle = "#e0e5eb";
    for (const node of nodes) {
      this.#strokeLinks(
        pen,
        node,
        node.neighbours.filter((other) => other.index > node.index),
      );
    }
  }

  #strokeLinks(pen, node, others) {
    pen.beginPath();
    for (const other of others) {
      pen.moveTo(...this.points[node.index]);
      pen.lineTo(...this.points[other.index]);
    }
    pen.stroke();
  }

  draw() {
    const { run, round, chosen } = this.viewer;
    const { clientWidth: width, clientHeight: height } = this.frame;
    const view = [width, height, this.#zoom, this.#shift, devicePixelRatio];
    if (view.some((part, at) => part !== this.#drawn[at])) this.#layOut(width, height);
    this.#drawn = view;
    const pen = penFor(this.canvas, width, height);
    pen.drawImage(this.#linksCanvas, 0, 0, width, height);

    const activities = run.nodes.map((node) => node.activity(round));
    const states = run.nodes.map((node) => stateOf(node, round));
    if (chosen) this.#drawChoice(pen, chosen);
    this.#drawSignals(pen, activities);
    const radius = this.radius;
    this.points.forEach(([x, y], index) => {
      if (activities[index]) drawRing(pen, activities[index], x, y, radius);
    });
    pen.font = `600 ${Math.min(11, radius * 1.2)}px ${FONT}`;
    pen.textAlign = "center";
    this.points.forEach(([x, y], index) => {
      if (x < -50 || y < -50 || x > width + 50 || y > height + 50) return;
      drawNode(pen, states[index], x, y, radius);
      if (radius >= 7) this.#drawLabel(pen, run.nodes[index], states[index], x, y);
    });
    this.#fillLegend(states);
  }

  #drawLabel(pen, { label }, state, x, y) {
    const inside = !state.dead && pen.measureText(label).width <= 2 * this.radius;
    pen.fillStyle = (inside && state.text) || INK;
    pen.fillText(
      inside ? label : fitted(pen, label, 6 * this.radius),
      x,
      inside ? y + 0.5 : y + this.radius + 9,
    );
  }

  #drawChoice(pen, node) {
    pen.beginPath();
    pen.arc(...this.points[node.index], Math.max(11, this.radius * 2.2), 0, 2 * Math.PI);
    pen.fillStyle = CHOSEN;
    pen.strokeStyle = INK;
    pen.lineWidth = 1.5;
    pen.fill();
    pen.stroke();
    pen.strokeStyle = "#9aa6b4";
    pen.lineWidth = 1;
    this.#strokeLinks(pen, node, node.neighbours);
  }

  /** An arrow from each sender to each listening neighbour, in the colour of what became of it. */
  #drawSignals(pen, activities) {
    const { run, round } = this.viewer;
    const reach = this.radius * 1.42;
    const head = this.radius >= 5 ? this.radius * 0.75 : 0;
    pen.lineWidth = clamp(this.radius / 5, 0.7, 2);
    for (const node of run.nodes) {
      if (!activities[node.index] || activities[node.index] === "transmit") continue;
      for (const sender of node.neighbours) {
        if (activities[sender.index] !== "transmit") continue;
        const fate = fateAt(node, sender, round);
        const [[x0, y0], [x1, y1]] = [this.points[sender.index], this.points[node.index]];
        const length = Math.hypot(x1 - x0, y1 - y0) || 1;
        const [dx, dy] = [(x1 - x0) / length, (y1 - y0) / length];
        const at = (back, aside) => [x1 - dx * back - dy * aside, y1 - dy * back + dx * aside];
        pen.fillStyle = pen.strokeStyle = MARKS[fate].colour;
        pen.setLineDash(fate === "received" || !head ? [] : fate === "lost" ? [2, 4] : [5, 2]);
        pen.beginPath();
        pen.moveTo(x0, y0);
        pen.lineTo(...at(Math.min(length, reach + head), 0));
        pen.stroke();
        if (!head || fate === "lost") continue;
        pen.beginPath();
        for (const corner of [
          at(reach, 0),
          at(reach + head, head / 2),
          at(reach + head, -head / 2),
        ]) {
          pen.lineTo(...corner);
        }
        pen.fill();
      }
    }
    pen.setLineDash([]);
  }

  #fillLegend(states) {
    this.counts ??= this.#makeLegend();
    const counts = new Map();
    for (const state of states) counts.set(state, (counts.get(state) ?? 0) + 1);
    for (const [state, count] of this.counts) count.textContent = number(counts.get(state) ?? 0);
  }

  /** Every state that ever occurs has its place, so that playing moves nothing about. */
  #makeLegend() {
    const { nodes } = this.viewer.run;
    const states = new Set([
      ...(nodes.some((node) => node.start > 0) ? [STATES.waiting] : []),
      STATES.undecided,
      ...nodes.flatMap((node) => node.status.values).map(statusState),
      ...nodes.flatMap((node) => (node.decision ? [decisionState(node.decision)] : [])),
      ...nodes.flatMap((node) => (node.death ? [STATES[node.death.cause]] : [])),
    ]);
    const digits = `min-width: ${number(nodes.length).length}ch`;
    const counts = [...states]
      .slice(0, 20)
      .map((state) => [state, element("b", { style: digits })]);
    this.legend.append(
      ...counts.map(([state, count]) => element("li", {}, stateIcon(state), state.name, count)),
    );
    const ring = icon((pen) => {
      drawRing(pen, "listen", 7, 7, 4.8);
      drawNode(pen, STATES.undecided, 7, 7, 4);
    });
    this.legend.append(element("li", {}, ring, "radio on, coloured as in the lanes"));
    this.viewer.redraw(); // the legend has taken some of the canvas's room
    return counts;
  }
}
