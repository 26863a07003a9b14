// One node of the trace: its lives, outputs, calls and links.

const ACTIVITIES = "transmit listen received collision jammed lost overheard adversary woken".split(
  " ",
);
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

  /** Its "pdr" or "rssi". One that changes is its rounds and its values. */
  figure(name, round) {
    if (!Array.isArray(this[name])) return this[name];
    const [rounds, values] = this[name];
    return values[Math.max(0, countBelow(rounds, round + 1) - 1)];
  }

  get varies() {
    return Boolean(this.changes) || Array.isArray(this.pdr);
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

  isAbsent() {}
}

class TracedNode {
  #askedOf; // a frame asks about one round for each of its neighbours
  #answer;
  stage = new History();
  status = new History();
  calls = new History();
  /** A `{ round, value, verb }` for each report or decision, and nothing once it is lost. */
  outputs = new History();
  /** "waiting", "dormant", "running", or the cause of an end. */
  phases = new History();
  restarts = new History();
  deaths = [];
  absences = new History();
  energyByStage = new Map();
  /** By the other node: a link, or null for a neighbour without one. */
  ties = { in: new Map(), out: new Map() };
  sets = Object.fromEntries(ACTIVITIES.map((name) => [name, new RoundSet()]));

  constructor({ at, path, track, cost, recordedUntil, absences }, { label, rank }, index, run) {
    Object.assign(this, { label, rank, at, path, index, cost });
    this.presence = run.hasAbsences && path && [path[0][0], path.at(-1)[0]];
    this.recordedUntil = Number(recordedUntil ?? Infinity);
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
    const { kind, value } = detail;
    if (kind === "decide") this.outputs.set(round, { round, value, verb: "decided" });
    if (kind === "report") this.outputs.set(round, { round, value, verb: "reported" });
    if (kind === "restore") this.phases.set(round, "waiting");
    if (kind === "restart") this.restarts.set(round, round);
    if (kind === "dormant") this.phases.set(round, kind);
    if (kind === "start" || kind === "restart") this.phases.set(round, "running");
    if (kind === "end") this.phases.set(round, value);
    if (kind === "end" && value !== "returned") this.deaths.push({ round, cause: value });
    if (kind === "end" && value === "outage") {
      for (const lost of [this.outputs, this.stage, this.status]) lost.set(round, undefined);
    }
  }

  /** The report or decision that stands at the end. */
  get output() {
    return this.outputs.values.at(-1);
  }

  /** Its own clock, if it is in a life after an outage. */
  clock(round) {
    const since = this.phases.at(round) === "running" ? this.restarts.at(round) : undefined;
    return since === undefined ? undefined : round - since;
  }

  /** Whether it has yet to enter a moving network, or has left it. */
  isAbsent(round) {
    return this.presence && !(round >= this.presence[0] && round <= this.presence[1]);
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
    if (!this.sets.listen.has(round)) return this.sets.woken.has(round) ? "woken" : undefined;
    const outcomes = ["adversary", "jammed", "collision", "received", "lost"];
    return outcomes.find((name) => this.sets[name].has(round)) ?? "listen";
  }

  /** What came of hearing, also as it sent or was woken. Nothing if it could not hear. */
  hearing(round) {
    const activity = this.activity(round);
    return activity === "transmit" || activity === "woken"
      ? this.callAt(round).detail.overheard
      : activity;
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
