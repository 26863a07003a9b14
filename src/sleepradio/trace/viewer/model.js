// The trace as page_data.py packed it, turned into something to ask.

const byRank = (a, b) => a.rank - b.rank;
const byEnergy = (nodesOrStages) => [...nodesOrStages].sort((a, b) => b.energy - a.energy);

class Run {
  #stages = new Map();

  constructor(data) {
    Object.assign(this, data);
    this.byId = new Map(data.labels.map(([id, label], rank) => [id, new OutsideNode(label, rank)]));
    this.nodes = data.nodes.map((packed, index) => {
      this.byId.set(packed.id, new TracedNode(packed, this.byId.get(packed.id), index, this));
      return this.byId.get(packed.id);
    });
    this.#tie(data.nodes);
    // Decisions fall between rounds, so the last ones belong to a round that was never played.
    this.last = this.toTheEnd ? this.stop : this.stop - 1;

    this.stages = [...this.#stages.values()];
    for (const stage of this.stages) stage.awake = RoundSet.union([stage.awake.seal()]);
    this.stages.sort((a, b) => a.awake.select(0) - b.awake.select(0));
    this.awake = RoundSet.union(this.stages.map((stage) => stage.awake));
    this.decisions = new RoundSet();
    for (const output of this.nodes.flatMap((node) => node.outputs.values)) {
      if (output?.round >= this.start) this.decisions.add(output.round);
    }
    this.decisions.seal();
    this.events = this.eventsOf(this.nodes, ACTIVITIES.slice(2));
  }

  #tie(packedNodes) {
    this.nodes.forEach((node, index) => {
      const neighbours = packedNodes[index].neighbours.map((id) => this.byId.get(id)).sort(byRank);
      node.neighbours = neighbours.filter((other) => other.sets);
      node.degree = this.clique ? this.allNodes - 1 : neighbours.length;
      if (this.radio.ideal) node.ties.out = node.ties.in;
      for (const other of neighbours) {
        for (const way of ["in", "out"])
          node.ties[way].set(other, this.radio.ideal ? PERFECT : null);
      }
    });
    this.links = packedNodes.flatMap(({ links = [] }) =>
      links.map(([from, to, ...rest]) => new Link(this.byId.get(from), this.byId.get(to), ...rest)),
    );
    for (const link of this.links) {
      link.listener.ties?.in.set(link.sender, link);
      link.sender.ties?.out.set(link.listener, link);
    }
  }

  /** In a large clique, these two are made when asked for. */
  neighboursOf(node) {
    return this.clique ? this.nodes.filter((other) => other !== node) : node.neighbours;
  }

  tiesOf(node, way) {
    if (!this.clique) return node.ties[way];
    const others = [...this.byId.values()].filter((other) => other !== node);
    const edges = others.map((other) => [other, this.radio.ideal ? PERFECT : null]);
    return new Map([...edges, ...node.ties[way]]);
  }

  stageNamed(name) {
    if (!this.#stages.has(name)) this.#stages.set(name, { name, energy: 0, awake: new RoundSet() });
    return this.#stages.get(name);
  }

  /** The rounds in which one of `nodes` has one of `activities`, or a new output or phase. */
  eventsOf(nodes, activities) {
    const milestones = new RoundSet();
    for (const node of nodes) {
      const { rounds, values } = node.phases;
      const turns = rounds.filter((round, at) => values[at] !== "returned" && (round || at));
      for (const round of [...turns, ...node.outputs.rounds, ...node.deaths.map((d) => d.round)]) {
        if (round >= this.start && round <= this.last) milestones.add(round);
      }
    }
    const sets = nodes.flatMap((node) => activities.map((name) => node.sets[name]));
    return anyOf([milestones.seal(), ...sets]);
  }
}
