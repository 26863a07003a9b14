// Sentences. The causes and the words come from phrases.py, which also says what the facts are.

const NUMBERS = new Intl.NumberFormat("en-US");
const number = (value) => NUMBERS.format(value);
const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
const filled = (words, values) => words.replace(/\{(\w+)\}/g, (_, name) => values[name]);
const truths = (known) => Object.keys(known).filter((fact) => known[fact]);

function listed(names, most) {
  if (names.length > most) {
    names = [...names.slice(0, most - 1), `${number(names.length - most + 1)} others`];
  }
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

function holds(condition, facts) {
  const meets = (term) =>
    term[0] === "-"
      ? !facts.includes(term.slice(1))
      : term.split("|").some((fact) => facts.includes(fact));
  return !condition || condition.split(" ").every(meets);
}

const rules = new Map();

/** The first fate whose condition holds. A frame asks thousands of times, about a few cases. */
function ruleFor(run, facts) {
  const key = facts.join(" ");
  const applies = ({ when }) => holds(when, facts);
  if (!rules.has(key)) rules.set(key, run.wording.fates.find(applies));
  return rules.get(key) ?? {};
}

/** The facts of a node's round, and the figures of what came its way, by sender and cause. */
function listenerOf(run, node, round) {
  const figures = new Map();
  if (!node.callAt(round)) return { facts: [], figures };
  const [activity, hearing] = [node.activity(round), node.hearing(round)];
  const facts = truths({
    sent: activity === "transmit",
    listened: activity && activity !== "transmit" && activity !== "woken",
    woken: activity === "woken",
    slept: !activity,
    overheard: activity === "transmit" && hearing,
    hearing,
    clear: hearing === "received",
    clashed: hearing === "collision" || hearing === "jammed" || hearing === "adversary",
    jammed: hearing === "jammed" || hearing === "adversary",
    adversary: hearing === "adversary",
    absent: node.isAbsent(round),
    strength: hearing === "received" && node.ofSignal("strengths", round),
  });
  for (const [id, cause, figure] of node.fates(round)) {
    const sender = run.byId.get(id);
    figures.set(sender, { ...figures.get(sender), [cause]: figure });
    facts.push(`had:${cause}`);
  }
  return { facts, figures };
}

/** What became of each transmission that came "in" to a node, or of the one that went "out". */
function encounters(run, node, round, way) {
  const [own, ties] = [listenerOf(run, node, round), run.tiesOf(node, way)];
  const unrecorded = (other) => other.recordedUntil <= round;
  const matters = (other) =>
    way === "out" || unrecorded(other) || other.activity(round) === "transmit";
  const others = [...ties.keys()].filter(matters);
  return [...new Set(way === "in" ? [...others, ...own.figures.keys()] : others)]
    .sort(byRank)
    .map((other) => {
      const link = ties.get(other);
      const theirs = run.radio.frequencies > 1 && other.sets ? other.frequency(round) : undefined;
      const [listener, sender] =
        way === "in" ? [own, other] : [listenerOf(run, other, round), node];
      const figures = listener.figures.get(sender);
      const known = {
        named: figures,
        unlinked: !link,
        down: link && !link.isUp(round),
        away: link && !link.isUp(round) && other.isAbsent(round),
        detuned: theirs !== undefined && theirs !== node.frequency(round),
        unrecorded: unrecorded(other),
      };
      const facts = [...listener.facts, ...Object.keys(figures ?? {}), ...truths(known)];
      const { fate, mark } = ruleFor(run, facts);
      return { fate, mark, facts, other, values: { ...figures, name: other.label, theirs } };
    });
}

function why(run, node, round) {
  const call = node.callAt(round);
  if (!call) return node.absences.at(round);
  const { facts } = listenerOf(run, node, round);
  const values = {
    message: call.detail.message,
    frequency: node.frequency(round),
    received: node.ofSignal("received", round),
    strength: node.ofSignal("strengths", round),
  };
  const tell = ({ way, head, joint, causes, otherwise }) => {
    const others = encounters(run, node, round, way);
    const said = ({ words, of, when, each, having }) => {
      if (!holds(when, facts)) return "";
      const fates = of.split(" ");
      const meant = others.filter((one) => fates.includes(one.fate) && holds(having, one.facts));
      const entries = meant.map((other) => filled(each, other.values));
      const names = listed(entries, run.wording.mostNames);
      const chosen = words[Math.min(meant.length, words.length - 1)];
      return filled(chosen, { ...values, ...meant[0]?.values, names });
    };
    const reasons = causes.map(said).filter(Boolean).join("; ") || otherwise;
    return head.map(said).join("") + (reasons && joint + reasons);
  };
  return run.wording.passages
    .filter(({ when }) => holds(when, facts))
    .map(tell)
    .join("; ");
}

/** The page's sets of rounds, by the names that phrases.py counts them under. */
const OUTCOMES = {
  deliveries: "received",
  collisions: "collision",
  jammed: "jammed",
  lossy: "lost",
};

/** `count(set's name)` of each outcome that occurs, in words. */
function outcomes(run, count) {
  const parts = Object.entries(OUTCOMES).flatMap(([outcome, name]) => {
    const [times, nouns] = [count(name), run.wording.counting.outcomes[outcome]];
    return times ? [`${number(times)} ${nouns[times === 1 ? 0 : 1]}`] : [];
  });
  return parts.join(", ") || run.wording.counting.nothing;
}

/** What a node did in the rounds from `start` up to `stop`, as counts. */
function digest(run, node, start, stop) {
  const count = (name) => node.sets[name].count(start, stop);
  const { transmits, listens } = run.wording.counting;
  const values = { message: "", outcomes: outcomes(run, count) };
  return Object.entries({ transmit: transmits, listen: listens })
    .filter(([name]) => count(name))
    .map(([name, words]) => filled(words, { ...values, rounds: counted(count(name), "round") }))
    .join(", ");
}

/** One line of a node's story. */
function eventWords(run, node, { detail, round, length }) {
  if (!length) return detail.words;
  if (!detail.masks) return `slept for ${counted(length, "round")}`;
  if (length === 1) return why(run, node, round);
  const call = `${detail.kind} of ${counted(length, "round")}${detail.tuned ?? ""}`;
  return `${call}: ${digest(run, node, round, round + length)}`;
}

/** The lines of a tooltip. */
function explanation(run, node, round) {
  const stage = node.callAt(round) && node.stage.at(round);
  const title = `Node ${node.label}, round ${number(round)}${stage ? ` · ${stage}` : ""}`;
  const { round: when, value, verb } = node.outputs.at(round) ?? {};
  const moment = when === round ? "as this round began" : `in round ${number(when)}`;
  const output = verb && `It ${verb} ${value} ${moment}.`;
  return [title, `It ${why(run, node, round)}.`, output, remarkOn(node, round)];
}

function remarkOn(node, round) {
  const clock = node.clock(round);
  const status = node.outputs.at(round)?.verb === "reported" && node.status.at(round);
  return [
    status && `Its status is ${status}.`, // which the colour of its report hides
    clock !== undefined && `Since its restart, its own clock has reached ${number(clock)}.`,
    node.isAbsent(round) && !node.activity(round) && "It is absent.",
  ]
    .filter(Boolean)
    .join(" ");
}
