// The trace as page.py packed it, turned into something to ask.

const ACTIVITIES = ["transmit", "listen", "received", "collision", "jammed", "lost"];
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

class TracedNode {
  stage = new History();
  status = new History();
  calls = new History();
  energyByStage = new Map();
  sets = Object.fromEntries(ACTIVITIES.map((name) => [name, new RoundSet()]));

  constructor({ label, at, outside, track, life }, index, run) {
    Object.assign(this, { label, at, outside, index });
    this.start = Number(life.start ?? Infinity);
    this.horizon = Number(life.horizon ?? Infinity);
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
    for (const [, mask] of event.detail.lost ?? []) this.sets.lost.add(event.round, mask);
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
    if (this.sets.transmit.has(round)) return "transmit";
    if (!this.sets.listen.has(round)) return undefined;
    const outcomes = ["jammed", "collision", "received", "lost"];
    return outcomes.find((name) => this.sets[name].has(round)) ?? "listen";
  }

  /** The labels of the neighbours whose transmissions loss kept from it. */
  lostSenders(round) {
    if (!this.sets.lost.has(round)) return [];
    const call = this.callAt(round);
    const offset = round - call.round;
    const struck = ([, mask]) => {
      const digit = mask[mask.length - 1 - Math.floor(offset / 4)] ?? "0";
      return (parseInt(digit, 16) >> (offset % 4)) & 1;
    };
    return call.detail.lost.filter(struck).map(([label]) => label);
  }

  receivedIn(round) {
    const { round: start, detail } = this.callAt(round);
    return detail.received[detail.received.length > 1 ? this.sets.received.count(start, round) : 0];
  }

  energyBefore(round) {
    return this.sets.transmit.rank(round) + this.sets.listen.rank(round);
  }
}

class Run {
  #stages = new Map();

  constructor(data) {
    Object.assign(this, data);
    this.model = data.facts.model;
    this.nodes = data.nodes.map((packed, index) => new TracedNode(packed, index, this));
    this.nodes.forEach((node, index) => {
      node.neighbours = data.nodes[index].neighbours.map((other) => this.nodes[other]);
    });
    // Decisions fall between rounds, so the last ones belong to a round that was never played.
    this.last = this.toTheEnd ? this.stop : this.stop - 1;

    this.stages = [...this.#stages.values()];
    for (const stage of this.stages) stage.awake.seal();
    this.stages.sort((a, b) => a.awake.select(0) - b.awake.select(0));
    this.awake = RoundSet.union(this.stages.map((stage) => stage.awake));
    this.decisions = new RoundSet();
    for (const { decision } of this.nodes) {
      if (decision?.round >= this.start) this.decisions.add(decision.round);
    }
    this.decisions.seal();
    this.events = this.eventsOf(this.nodes, ["received", "collision", "jammed", "lost"]);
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
    return RoundSet.union([milestones.seal(), ...sets]);
  }
}

/** What became of a neighbour's transmission at a listener. */
function fateAt(listener, sender, round) {
  if (listener.lostSenders(round).includes(sender.label)) return "lost";
  return listener.activity(round);
}
