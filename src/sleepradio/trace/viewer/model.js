// The trace as page_data.py packed it, turned into something to ask.

const ACTIVITIES = ["transmit", "listen", "received", "collision", "jammed", "lost", "overheard"];
const NO_STAGE = "(no stage)";

/** Changes of a value over the rounds. */
class History {
  rounds = [];
  values = [];

  set(round, value) {
    this.rounds.push(round);
    this.values.push(value);
  }

  at(round) {
    return this.values[countBelow(this.rounds, round + 1) - 1];
  }
}

/** One direction between two nodes. `changes` are the rounds at which it comes and goes in turn. */
class Link {
  constructor(sender, listener, pdr = 1, rssi = null, changes = null) {
    Object.assign(this, { sender, listener, pdr, rssi, changes });
  }

  isUp(round) {
    return !this.changes || countBelow(this.changes, round + 1) % 2 === 1;
  }
}
const PERFECT = new Link();

/** A node of which the page has only the label. */
class OutsideNode {
  recordedUntil = 0;

  constructor(label, rank) {
    Object.assign(this, { label, rank });
  }

  callAt() {}
}

class TracedNode {
  #askedOf; // a frame asks about one round for each of its neighbours
  #answer;
  stage = new History();
  status = new History();
  calls = new History();
  absences = new History();
  energyByStage = new Map();
  /** By the other node: a link, or null for a neighbour without one. */
  ties = { in: new Map(), out: new Map() };
  sets = Object.fromEntries(ACTIVITIES.map((name) => [name, new RoundSet()]));

  constructor({ at, path, track, life, absences }, { label, rank }, index, run) {
    Object.assign(this, { label, rank, at, path, index });
    this.start = Number(life.start ?? Infinity);
    this.recordedUntil = Number(life.recordedUntil ?? Infinity);
    for (const [round, words] of absences) this.absences.set(Number(round), words);
    this.events = [];
    for (let i = 0; i < track.length; i += 3) {
      const event = { detail: run.details[track[i]], round: track[i + 1], length: track[i + 2] };
      this.events.push(event);
      if (event.length) this.#addCall(event, run);
      else this.#addMilestone(event);
    }
    for (const set of Object.values(this.sets)) set.seal();
    this.energy = this.sets.transmit.size + this.sets.listen.size;
  }

  #addCall(event, run) {
    this.calls.set(event.round, event);
    const stage = this.stage.values.at(-1) ?? NO_STAGE;
    for (const [name, mask] of Object.entries(event.detail.masks ?? {})) {
      const count = this.sets[name].add(event.round, mask);
      if (name === "transmit" || name === "listen") {
        this.energyByStage.set(stage, (this.energyByStage.get(stage) ?? 0) + count);
        run.stageNamed(stage).awake.add(event.round, mask);
        run.stageNamed(stage).energy += count;
      }
    }
  }

  #addMilestone({ detail, round }) {
    if (detail.stage) this.stage.set(round, detail.stage);
    if (detail.status) this.status.set(round, detail.status);
    if (detail.kind === "decide") this.decision = { round, value: detail.value };
    if (detail.kind === "end") this.end = { round, cause: detail.value };
    if (detail.kind === "end" && detail.value !== "returned") this.death = this.end;
  }

  callAt(round) {
    const call = this.calls.at(round);
    return call && round < call.round + call.length ? call : undefined;
  }

  /** The most telling of the activities, or nothing while the radio is off. */
  activity(round) {
    if (round !== this.#askedOf) [this.#askedOf, this.#answer] = [round, this.#activity(round)];
    return this.#answer;
  }

  #activity(round) {
    if (this.sets.transmit.has(round)) return "transmit";
    if (!this.sets.listen.has(round)) return undefined;
    const outcomes = ["jammed", "collision", "received", "lost"];
    return outcomes.find((name) => this.sets[name].has(round)) ?? "listen";
  }

  /** What came of hearing, as a listener or as a duplex sender. Nothing if it could not hear. */
  hearing(round) {
    const activity = this.activity(round);
    return activity === "transmit" ? this.callAt(round).detail.overheard : activity;
  }

  /** The [sender's id, cause, figure] that its record gives for this round. */
  fates(round) {
    const call = this.callAt(round);
    if (!call?.detail.fates) return [];
    call.detail.fateSets ??= call.detail.fates.map(([, , mask]) => setOf(mask));
    return call.detail.fates
      .filter((_, at) => call.detail.fateSets[at].has(round - call.round))
      .map(([sender, cause, , figure]) => [sender, cause, figure]);
  }

  /** An entry of `received` or `strengths`, which have one for each clear round, or for all. */
  ofSignal(name, round) {
    const { round: start, detail } = this.callAt(round);
    const values = detail[name] ?? [];
    return values[values.length > 1 ? this.sets.received.count(start, round) : 0];
  }

  frequency(round) {
    const call = this.callAt(round);
    const hops = call?.detail.frequencies ?? [0];
    return call && hops[(round - call.round) % hops.length];
  }

  /** Linear between waypoints. Of two at one round, which are a jump, the later holds. */
  place(round) {
    const { path } = this;
    if (!path) return this.at;
    const next = firstIndex(path.length, (at) => path[at][0] > round);
    const [from, to] = [path[Math.max(0, next - 1)], path[Math.min(next, path.length - 1)]];
    const share = from === to ? 0 : (round - from[0]) / (to[0] - from[0]);
    return [1, 2].map((axis) => from[axis] + share * (to[axis] - from[axis]));
  }

  energyBefore(round) {
    return this.sets.transmit.rank(round) + this.sets.listen.rank(round);
  }
}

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
    for (const { decision } of this.nodes) {
      if (decision?.round >= this.start) this.decisions.add(decision.round);
    }
    this.decisions.seal();
    this.events = this.eventsOf(this.nodes, ACTIVITIES.slice(2));
  }

  #tie(packedNodes) {
    this.nodes.forEach((node, index) => {
      const neighbours = packedNodes[index].neighbours.map((id) => this.byId.get(id)).sort(byRank);
      node.neighbours = neighbours.filter((other) => other.sets);
      node.unshown = neighbours.length - node.neighbours.length;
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

  stageNamed(name) {
    if (!this.#stages.has(name)) this.#stages.set(name, { name, energy: 0, awake: new RoundSet() });
    return this.#stages.get(name);
  }

  /** The rounds in which one of `nodes` has one of `activities`, starts late, decides or dies. */
  eventsOf(nodes, activities) {
    const milestones = new RoundSet();
    for (const node of nodes) {
      for (const round of [node.start || NaN, node.decision?.round, node.death?.round]) {
        if (round >= this.start && round <= this.last) milestones.add(round);
      }
    }
    const sets = nodes.flatMap((node) => activities.map((name) => node.sets[name]));
    return anyOf([milestones.seal(), ...sets]);
  }
}
