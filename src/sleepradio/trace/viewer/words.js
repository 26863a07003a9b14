// Sentences. `why` is explain.py over again, and a test holds the two to the same words.

const CLASH = { cd: "a collision", "no-cd": "silence", beep: "a beep" };
const MERGING = { cd: "", "no-cd": ", and no-CD hides collisions", beep: ", and beeps merge" };
const NOISE = {
  cd: "which sounds like a collision",
  "no-cd": "which no-CD cannot tell from silence",
  beep: "which sounds like a beep",
};
const ENDINGS = {
  returned: "did nothing: it had returned in round",
  crash: "was dead: it crashed in round",
  battery: "was dead: its battery ran flat in round",
};
const MOST_NAMES = 6;

const NUMBERS = new Intl.NumberFormat("en-US");
const number = (value) => NUMBERS.format(value);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const labelsOf = (nodes) => nodes.map((node) => node.label);
const transmissions = (labels) =>
  `the transmission${labels.length > 1 ? "s" : ""} of ${listed(labels)}`;

function listed(names) {
  if (names.length > MOST_NAMES) {
    names = [...names.slice(0, MOST_NAMES - 1), `${number(names.length - MOST_NAMES + 1)} others`];
  }
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

function why(run, node, round) {
  const call = node.callAt(round);
  if (!call) return absence(run, node, round);
  const activity = node.activity(round);
  const senders = labelsOf(node.neighbours.filter((other) => other.sets.transmit.has(round)));
  let action = "slept";
  let causes = senders.length ? [`it missed ${transmissions(senders)}`] : [];
  if (activity === "transmit") {
    [action, causes] = [`transmitted ${call.detail.message}`, audience(node, round)];
  } else if (activity) {
    [action, causes] = listening(run.model, node, round, senders);
  }
  const unknown = [...labelsOf(node.neighbours.filter((v) => v.horizon <= round)), ...node.outside];
  if (unknown.length) causes.push(`nothing is recorded here of ${listed(unknown)}`);
  else if (!causes.length && activity !== "received") {
    const others = activity === "transmit" ? "listened" : "transmitted";
    causes.push(activity ? `no neighbour ${others}` : "it missed nothing");
  }
  return activity === "received"
    ? [action, ...causes].join("; ")
    : `${action}: ${causes.join("; ")}`;
}

function absence(run, node, round) {
  if (node.end?.round <= round) return `${ENDINGS[node.end.cause]} ${node.end.round}`;
  if (round < node.start && run.allRounds !== "0") {
    const until = node.start < Infinity ? ` until round ${node.start}` : "";
    return `had not started: a late start held it back${until}`;
  }
  if (run.complete) return "did nothing: the run stopped before this round";
  return "is not recorded: the trace is incomplete";
}

function listening(model, node, round, senders) {
  const lost = node.lostSenders(round);
  const arrived = senders.filter((label) => !lost.includes(label));
  const activity = node.activity(round);
  const causes = [];
  let heard = "heard silence";
  if (activity === "jammed") {
    heard = `heard ${CLASH[model]}`;
    causes.push(`a jammer made noise, ${NOISE[model]}`);
    if (arrived.length) causes.push(`it drowned ${transmissions(arrived)}`);
  } else if (activity === "collision") {
    heard = `heard ${CLASH[model]}`;
    const who = `${listed(arrived)} ${arrived.length === 2 ? "both" : "all"}`;
    causes.push(`${arrived.length > 1 ? who : "several"} transmitted${MERGING[model]}`);
  } else if (activity === "received") {
    heard = model === "beep" ? "heard a beep" : `received ${node.receivedIn(round)}`;
    if (arrived.length) heard += ` from ${arrived[0]}`;
  }
  if (lost.length) causes.push(`link loss dropped ${transmissions(lost)}`);
  return [`listened and ${heard}`, causes];
}

function audience(sender, round) {
  const fates = {
    received: (names) => `it reached ${names}`,
    collision: (names) => `it collided with another at ${names}`,
    jammed: (names) => `a jammer drowned it at ${names}`,
    lost: (names) => `link loss kept it from ${names}`,
    transmit: (names) => `${names} transmitted too`,
  };
  const met = sender.neighbours.map((other) => fateAt(other, sender, round));
  return Object.entries(fates).flatMap(([fate, words]) => {
    const labels = labelsOf(sender.neighbours.filter((_, at) => met[at] === fate));
    return labels.length ? [words(listed(labels))] : [];
  });
}

/** What a node did in the rounds from `start` up to `stop`, as counts. */
function digest(run, node, start, stop) {
  const count = (name) => node.sets[name].count(start, stop);
  const parts = [];
  if (count("transmit")) parts.push(`transmitted in ${counted(count("transmit"), "round")}`);
  if (count("listen")) {
    const outcomes = [
      ["received", "clear signal", ""],
      ["collision", run.model === "no-cd" ? "hidden collision" : "collision", ""],
      ["jammed", "round", " jammed"],
      ["lost", "round", " with link loss"],
    ].flatMap(([name, noun, cause]) => (count(name) ? [counted(count(name), noun) + cause] : []));
    const outcome = outcomes.join(", ") || "no neighbour transmitted";
    parts.push(`listened in ${counted(count("listen"), "round")} (${outcome})`);
  }
  return parts.join(", ");
}

/** One line of a node's story. */
function eventWords(run, node, { detail, round, length }) {
  if (!length) return detail.words;
  if (!detail.masks) return `slept for ${counted(length, "round")}`;
  if (length === 1) return why(run, node, round);
  return `window of ${counted(length, "round")}: ${digest(run, node, round, round + length)}`;
}

/** The lines of a tooltip. */
function explanation(run, node, round) {
  const stage = node.callAt(round) && node.stage.at(round);
  const title = `Node ${node.label}, round ${number(round)}${stage ? ` · ${stage}` : ""}`;
  const decided =
    node.decision?.round === round && `It decided ${node.decision.value} as this round began.`;
  return [title, `It ${why(run, node, round)}.`, decided];
}
