// Sets of rounds, and the two ways of laying rounds along the timeline.
//
// A round is a Number of up to 53 bits, but bit operators see only 32. So they are applied to
// words alone, and rounds are split into words by division.

/** The first index below `length` that passes `test`, which must hold from there on. */
function firstIndex(length, test) {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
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

/** Holds only the 32-round words that are not empty. Fill it, then `seal` it, then ask. */
class RoundSet {
  #draft = new Map();

  #merge(key, word) {
    if (word) this.#draft.set(key, this.#draft.get(key) | word);
  }

  /** Bit `i` of the hexadecimal `mask` stands for round `start + i`. Returns how many are set. */
  add(start, mask = "1") {
    const shift = start % 32;
    let count = 0;
    for (let end = mask.length, key = Math.floor(start / 32); end > 0; end -= 8, key++) {
      const word = parseInt(mask.slice(Math.max(0, end - 8), end), 16) | 0;
      this.#merge(key, word << shift);
      if (shift) this.#merge(key + 1, word >>> (32 - shift));
      count += countBits(word);
    }
    return count;
  }

  seal() {
    this.keys = Float64Array.from(this.#draft.keys()).sort();
    this.words = new Int32Array(this.keys.length);
    this.before = new Float64Array(this.keys.length);
    this.size = 0;
    this.keys.forEach((key, at) => {
      this.words[at] = this.#draft.get(key);
      this.before[at] = this.size;
      this.size += countBits(this.words[at]);
    });
    this.#draft = null;
    return this;
  }

  static union(sets) {
    const union = new RoundSet();
    for (const set of sets) set.keys.forEach((key, at) => union.#merge(key, set.words[at]));
    return union.seal();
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

  count(start, stop) {
    return this.rank(stop) - this.rank(start);
  }

  /** The first from this round on. */
  next(round) {
    return this.select(this.rank(round));
  }

  /** The last before this round. */
  previous(round) {
    return this.select(this.rank(round) - 1);
  }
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
