// Sets of rounds, and the two ways of laying rounds along the timeline.
//
// A round is a Number of up to 53 bits, but bit operators see only 32. So they are applied to
// words alone, and rounds are split into words by division.

/** The first index below `length` that passes `test`, which must hold from there on. */
function firstIndex(length, test) {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = Math.floor((low + high) / 2);
    if (test(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

function countBelow(sorted, value) {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

function countBits(word) {
  word -= (word >>> 1) & 0x55555555;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

const PIECE = /^(?:(\d+)([:+]))?([0-9a-f]+)(?:\*(\d+)\/(\d+))?$/;

/** Holds only the 32-round words that are not empty. Fill it, then `seal` it, then ask. */
class BitWords {
  #unsealed = new Map();

  merge(key, word) {
    if (word) this.#unsealed.set(key, this.#unsealed.get(key) | word);
  }

  /** Bit `i` of `hex` stands for round `start + i`. Returns how many are set. */
  add(start, hex) {
    const shift = start % 32;
    let count = 0;
    for (let end = hex.length, key = Math.floor(start / 32); end > 0; end -= 8, key++) {
      const word = parseInt(hex.slice(Math.max(0, end - 8), end), 16) | 0;
      this.merge(key, word << shift);
      if (shift) this.merge(key + 1, word >>> (32 - shift));
      count += countBits(word);
    }
    return count;
  }

  seal() {
    this.keys = Float64Array.from(this.#unsealed.keys()).sort();
    this.words = new Int32Array(this.keys.length);
    this.before = new Float64Array(this.keys.length);
    this.size = 0;
    this.keys.forEach((key, at) => {
      this.words[at] = this.#unsealed.get(key);
      this.before[at] = this.size;
      this.size += countBits(this.words[at]);
    });
    this.#unsealed = null;
    return this;
  }

  /** How many of its rounds come before this one. */
  rank(round) {
    const key = Math.floor(round / 32);
    const at = countBelow(this.keys, key);
    if (at === this.keys.length) return this.size;
    const earlier = this.keys[at] === key ? this.words[at] & ~(-1 << (round % 32)) : 0;
    return this.before[at] + countBits(earlier);
  }

  /** The round that has this rank, or an infinity beyond either end. */
  select(rank) {
    if (rank < 0 || rank >= this.size) return rank < 0 ? -Infinity : Infinity;
    const at = countBelow(this.before, rank + 1) - 1;
    let word = this.words[at];
    for (let skip = rank - this.before[at]; skip > 0; skip--) word &= word - 1;
    return this.keys[at] * 32 + (31 - Math.clz32(word & -word));
  }

  has(round) {
    const key = Math.floor(round / 32);
    const at = countBelow(this.keys, key);
    return this.keys[at] === key && ((this.words[at] >>> (round % 32)) & 1) === 1;
  }
}

/** A pattern that starts anew every `period` rounds. */
class Repetition {
  constructor(start, length, hex = "1", period = 1) {
    Object.assign(this, { start, stop: start + length, period, pattern: new BitWords() });
    this.pattern.add(0, hex);
    this.pattern.seal();
    this.size = this.rank(this.stop);
  }

  rank(round) {
    const [{ pattern, period }, offset] = [this, clamp(round, this.start, this.stop) - this.start];
    return Math.floor(offset / period) * pattern.size + pattern.rank(offset % period);
  }

  select(rank) {
    const { start, pattern, period } = this;
    return start + Math.floor(rank / pattern.size) * period + pattern.select(rank % pattern.size);
  }
}

/** Words of bits, and repetitions of any length that overlap nothing. Fill it, `seal` it, then ask. */
class RoundSet {
  words = new BitWords();
  repetitions = [];

  /** `mask` is as format/masks.py writes it, from round `start`. Returns how many rounds it has. */
  add(start, mask = "1") {
    if (mask.length < 3) return this.words.add(start, mask);
    let count = 0;
    for (const piece of mask.split(" ")) {
      const [, offset = 0, sign, digits, period, length] = PIECE.exec(piece);
      const first = start + Number(offset);
      if (period) this.repetitions.push(new Repetition(first, +length, digits, +period));
      else if (sign === "+") this.repetitions.push(new Repetition(first, +digits));
      count +=
        period || sign === "+" ? this.repetitions.at(-1).size : this.words.add(first, digits);
    }
    return count;
  }

  seal() {
    this.words.seal();
    this.repetitions.sort((a, b) => a.start - b.start);
    this.size = 0;
    for (const repetition of this.repetitions) {
      repetition.before = this.size;
      this.size += repetition.size;
    }
    this.size += this.words.size;
    return this;
  }

  /** Sealed sets, which may overlap. Here a repetition counts as all the rounds that it spans. */
  static union(sets) {
    const union = new RoundSet();
    const spans = [];
    const repetitions = sets.flatMap((set) => set.repetitions).sort((a, b) => a.start - b.start);
    for (const { start, stop } of repetitions) {
      if (spans.at(-1)?.stop >= start) spans.at(-1).stop = Math.max(spans.at(-1).stop, stop);
      else spans.push({ start, stop });
    }
    const below = (count) => (count <= 0 ? 0 : count >= 32 ? -1 : ~(-1 << count));
    for (const { words } of sets) {
      words.keys.forEach((key, at) => {
        let [word, first] = [words.words[at], key * 32];
        let index = firstIndex(spans.length, (i) => spans[i].stop > first);
        for (; spans[index]?.start < first + 32; index++) {
          word &= below(spans[index].start - first) | ~below(spans[index].stop - first);
        }
        union.words.merge(key, word);
      });
    }
    union.repetitions = spans.map(({ start, stop }) => new Repetition(start, stop - start));
    return union.seal();
  }

  #repeatedBefore(round) {
    const { repetitions } = this;
    if (!repetitions.length) return 0;
    const last =
      repetitions[firstIndex(repetitions.length, (at) => repetitions[at].start >= round) - 1];
    return last ? last.before + last.rank(round) : 0;
  }

  #selectRepeated(rank) {
    const { repetitions } = this;
    if (rank < 0) return -Infinity;
    if (rank >= this.size - this.words.size) return Infinity;
    const its =
      repetitions[firstIndex(repetitions.length, (at) => repetitions[at].before > rank) - 1];
    return its.select(rank - its.before);
  }

  /** How many of its rounds come before this one. */
  rank(round) {
    return this.words.rank(round) + this.#repeatedBefore(round);
  }

  /** The round that has this rank, or an infinity beyond either end. */
  select(rank) {
    const { words } = this;
    if (!this.repetitions.length) return words.select(rank);
    const single = firstIndex(words.size, (at) => this.rank(words.select(at)) >= rank);
    return Math.min(words.select(single), this.#selectRepeated(rank - single));
  }

  has(round) {
    if (this.repetitions.length) return this.count(round, round + 1) > 0;
    return this.words.has(round);
  }

  count(start, stop) {
    return this.rank(stop) - this.rank(start);
  }

  /** The first from this round on. */
  next(round) {
    const single = this.words.select(this.words.rank(round));
    return Math.min(single, this.#selectRepeated(this.#repeatedBefore(round)));
  }

  /** The last before this round. */
  previous(round) {
    const single = this.words.select(this.words.rank(round) - 1);
    return Math.max(single, this.#selectRepeated(this.#repeatedBefore(round) - 1));
  }
}

/** The set of one mask, from round 0. */
function setOf(mask) {
  const set = new RoundSet();
  set.add(0, mask);
  return set.seal();
}

/** Steps through the rounds of several sets. */
function anyOf(sets) {
  return {
    next: (round) => sets.reduce((best, set) => Math.min(best, set.next(round)), Infinity),
    previous: (round) => sets.reduce((best, set) => Math.max(best, set.previous(round)), -Infinity),
  };
}

/** An axis gives each round that it shows a position from 0 up to `length`. */
function everyRound(start, stop) {
  return {
    length: stop - start,
    position: (round) => clamp(round, start, stop) - start,
    round: (position) => Math.min(start + position, stop),
  };
}

/** A skipped round has the position of the next one that is shown. */
function onlyRounds(set, stop) {
  return {
    length: set.size,
    position: (round) => set.rank(Math.min(round, stop)),
    round: (position) => Math.min(set.select(position), stop),
  };
}
