// Values that change with time.

/**
 * How many of the sorted `times` are at or before `t`.
 * @param {ArrayLike<number>} times
 * @param {number} t
 */
export function countUntil(times, t) {
  let low = 0;
  for (let high = times.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (times[middle] <= t) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** @template T */
export class History {
  /** @type {number[]} */
  times = [];
  /** @type {T[]} */
  values = [];

  /**
   * @param {number} t no earlier than the last
   * @param {T} value
   */
  add(t, value) {
    this.times.push(t);
    this.values.push(value);
  }

  /**
   * @param {number} t
   * @returns {T | undefined}
   */
  at(t) {
    const count = countUntil(this.times, t);
    return count > 0 ? this.values[count - 1] : undefined;
  }

  /** @returns {T | undefined} */
  get last() {
    return this.values.at(-1);
  }
}
