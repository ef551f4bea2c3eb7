// Numbers as people read them.

/** @type {Record<string, [number, string][]>} */
const SCALES = {
  s: [
    [1, "s"],
    [1e-3, "ms"],
    [1e-6, "µs"],
    [1e-9, "ns"],
  ],
  "bit/s": [
    [1e12, "Tbit/s"],
    [1e9, "Gbit/s"],
    [1e6, "Mbit/s"],
    [1e3, "kbit/s"],
    [1, "bit/s"],
  ],
  "": [
    [1e9, "G"],
    [1e6, "M"],
    [1, ""],
  ],
};

/**
 * @param {number} number
 * @param {number} digits significant ones
 */
export const rounded = (number, digits = 3) =>
  String(Number(Math.abs(number) >= 10 ** digits ? number.toFixed(0) : number.toPrecision(digits)));

/**
 * @param {number} value
 * @param {string} unit
 */
export function quantity(value, unit, digits = 3) {
  const scales = Object.hasOwn(SCALES, unit) ? SCALES[unit] : /** @type {[number, string][]} */ ([[1, unit]]);
  const fitting = scales.find(([factor]) => Math.abs(value) >= factor * 0.9995) ?? scales[scales.length - 1];
  const [factor, name] = value === 0 ? [1, unit] : fitting;
  return `${rounded(value / factor, digits)} ${name}`.trim();
}

/**
 * A time, with enough decimals to show a change of `step`.
 * @param {number} t
 * @param {number} step
 */
export const clock = (t, step) => t.toFixed(Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9))));

/** A time with all its digits. @param {number} t */
export const exactly = (t) => t.toFixed(12).replace(/\.?0+$/, "");

/**
 * The least of 1, 2 and 5 times a power of ten that is at least `size`.
 * @param {number} size
 */
export function niceStep(size) {
  const power = Math.floor(Math.log10(size));
  const steps = [1, 2, 5, 10].map((digit) => Number(`${digit}e${power}`));
  return steps.find((step) => step >= size * (1 - 1e-9)) ?? size;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/**
 * @param {number} value
 * @param {number} low
 * @param {number} high
 */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/**
 * @param {number[]} values
 * @param {number} share 0.5 for the median
 * @returns {number | undefined}
 */
export const quantile = (values, share) => Float64Array.from(values).sort()[Math.floor(values.length * share)];
