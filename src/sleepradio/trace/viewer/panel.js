// The chosen node's story, neighbours and energy, or an overview while none is chosen.

const STORY_PAGE = 60;
const MOST_CHIPS = 200;
const MOST_BARS = 5;

class Panel {
  #node = null;

  constructor(root, viewer) {
    Object.assign(this, { root, viewer });
  }

  draw() {
    const { chosen, round } = this.viewer;
    if (chosen !== this.#node) {
      this.#node = chosen;
      this.badges = [];
      this.now = element("p", { className: "now", ariaLive: "polite" });
      this.root.replaceChildren(...(chosen ? this.#nodeParts(chosen) : this.#overview()));
      this.round = this.first = undefined;
    }
    if (round === this.round) return;
    this.round = round;
    for (const [node, badge] of this.badges) {
      const [pen, activity] = [penFor(badge, 18, 18), node.activity(round)];
      if (activity) drawRing(pen, activity, 9, 9, 5.4);
      drawNode(pen, stateOf(node, round), 9, 9, 5);
    }
    if (chosen) this.#followNode(chosen, round);
    else this.#followRun(round);
  }

  #chips(nodes, text) {
    const chips = nodes.slice(0, MOST_CHIPS).map((node) => {
      const onclick = () => this.viewer.choose(node);
      const badge = element("canvas");
      this.badges.push([node, badge]);
      return element("button", { className: "chip", onclick }, badge, text(node));
    });
    return element("div", { className: "chips" }, ...chips);
  }

  #overview() {
    const { nodes, stages } = this.viewer.run;
    const [mostAwake, costliest] = [nodes, stages].map((all) => byEnergy(all).slice(0, MOST_BARS));
    const most = number(mostAwake[0]?.energy ?? 0);
    const total = nodes.reduce((sum, node) => sum + node.energy, 0);
    const mean = number(Math.round((10 * total) / (nodes.length || 1)) / 10);
    const bars = costliest.flatMap(({ name, energy }) => [
      element("span", {}, name),
      element("div", {
        className: "bar",
        style: `width: ${(100 * energy) / costliest[0].energy}%`,
      }),
      element("span", {}, number(energy)),
    ]);
    return [
      heading("All nodes", "Click one for its story"),
      this.now,
      facts(
        ["Energy", `max ${most}, mean ${mean}, total ${counted(total, "awake round")}`],
        ["Hungriest", this.#chips(mostAwake, (node) => `${node.label}: ${number(node.energy)}`)],
        ["By stage", stageRows(stages).length && element("div", { className: "bars" }, ...bars)],
      ),
    ];
  }

  #followRun(round) {
    const { nodes } = this.viewer.run;
    const count = (name) => nodes.filter((node) => node.sets[name].has(round)).length;
    const radios = `${counted(count("transmit"), "node")} transmitted and ${number(count("listen"))} listened`;
    const heard = count("listen") ? ` (${outcomes(this.viewer.run, count)})` : "";
    const woken = count("woken") ? ` A signal woke ${number(count("woken"))}.` : "";
    this.now.textContent = `Round ${number(round)}: ${radios}${heard}.${woken}`;
  }

  #nodeParts(node) {
    const link = (event) => {
      const onclick = () => this.viewer.seek(event.round);
      return element("button", { className: "link", onclick }, `round ${number(event.round)}`);
    };
    const [{ output }, death] = [node, node.deaths.at(-1)];
    const fate = output ? [`${output.verb} ${output.value} in `, link(output)] : ["undecided"];
    const verb = death?.cause === "outage" ? "last went down" : STATES[death?.cause]?.name;
    if (death) fate.push(`, ${verb} in `, link(death));
    const neighbours = this.#chips(this.viewer.run.neighboursOf(node), (other) => other.label);
    const unlisted = node.degree - neighbours.childElementCount;
    if (unlisted) neighbours.append(soft(`and ${number(unlisted)} not shown`));
    const stages = [...node.energyByStage].sort((a, b) => b[1] - a[1]).slice(0, MOST_BARS);
    const byStage = stages.map(([name, count]) => `${name} ${number(count)}`).join(", ");
    this.spent = element("span");
    this.hears = element("div", { className: "chips" });
    this.story = element("ol", {
      className: "story",
      style: `--digits: ${number(this.viewer.run.stop).length}ch`,
    });
    return [
      heading(`Node ${node.label}`, ...fate),
      this.now,
      facts(
        ["Neighbours", neighbours.childElementCount ? neighbours : "none"],
        ["Hears", !this.viewer.run.radio.ideal && this.hears],
        ["Energy", this.spent],
        ["Whole run", node.cost],
        ["By stage", node.stage.values.some(Boolean) && byStage],
      ),
      this.story,
    ];
  }

  #followNode(node, round) {
    const { run } = this.viewer;
    this.now.textContent = `In round ${number(round)} it ${why(run, node, round)}. ${remarkOn(node, round)}`;
    this.spent.textContent =
      `${number(node.energyBefore(round + 1))} so far, of ${counted(node.energy, "awake round")} ` +
      `(${number(node.sets.transmit.size)} transmitting)`;

    if (!run.radio.ideal) this.hears.replaceChildren(...this.#linksTo(node, round));

    const next = firstIndex(node.events.length, (at) => node.events[at].round > round);
    const current = Math.max(0, next - 1);
    if (!(current >= this.first && current < this.first + STORY_PAGE)) this.#turnTo(node, current);
    this.story.querySelector(".current")?.classList.remove("current");
    const line = this.lines[current - this.first];
    if (!line) return;
    line.classList.add("current");
    this.story.scrollTop = line.offsetTop - (this.story.clientHeight - line.offsetHeight) / 2;
  }

  /** Those that are up, with the best first. */
  #linksTo(node, round) {
    const unit = this.viewer.run.radio.beta ? "dB" : "dBm";
    const chips = [...node.ties.in.values()]
      .filter((link) => link?.isUp(round))
      .map((link) => {
        const [pdr, rssi] = ["pdr", "rssi"].map((name) => link.figure(name, round));
        return { sender: link.sender, pdr, rssi };
      })
      .sort((a, b) => b.pdr - a.pdr || b.rssi - a.rssi || byRank(a.sender, b.sender))
      .slice(0, MOST_CHIPS)
      .map(({ sender, pdr, rssi }) => {
        const figures = [
          pdr < 1 && `${+(100 * Math.min(pdr, 0.999)).toPrecision(3)}%`,
          rssi !== null && `${rssi} ${unit}`,
        ];
        const onclick = () => sender.sets && this.viewer.choose(sender);
        const words = figures.filter(Boolean).join(", ");
        const remark = words && soft(`(${words})`);
        return element("button", { className: "chip bare", onclick }, sender.label, remark);
      });
    return chips.length ? chips : ["nobody"];
  }

  /** A long story shows the lines around one event, and folds the rest into one at each end. */
  #turnTo(node, index) {
    const { events } = node;
    const line = (className, round, ...texts) => {
      const cells = texts.map((text) => element("span", {}, text));
      return element("li", { className, onclick: () => this.viewer.seek(round) }, ...cells);
    };
    this.first = clamp(index - STORY_PAGE / 2, 0, Math.max(0, events.length - STORY_PAGE));
    this.lines = events.slice(this.first, this.first + STORY_PAGE).map((event) => {
      const words = eventWords(this.viewer.run, node, event);
      return line(event.detail.kind, event.round, number(event.round), words);
    });
    const later = events.length - this.first - this.lines.length;
    const fold = (count, noun, at) => {
      if (!count) return [];
      const folded = line("more", events[at].round, "⋯", counted(count, noun));
      folded.addEventListener("click", () => this.#turnTo(node, at));
      return [folded];
    };
    this.story.replaceChildren(
      ...fold(this.first, "earlier record", this.first - 1),
      ...this.lines,
      ...fold(later, "later record", this.first + this.lines.length),
    );
  }
}

const soft = (...parts) => element("span", { className: "soft" }, ...parts);
const heading = (title, ...remark) =>
  element("div", { className: "title" }, element("h2", {}, title), soft(...remark));

/** Rows of a name and a value. One without a value is left out. */
function facts(...rows) {
  const cells = rows.flatMap(([name, value]) =>
    value ? [element("h3", {}, name), element("div", {}, value)] : [],
  );
  return element("div", { className: "facts" }, ...cells);
}
