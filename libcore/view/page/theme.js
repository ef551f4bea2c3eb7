// The colours and the type of all that is drawn on a canvas. page.css has those of the page.

/** Okabe and Ito's colours, which colour-blind people can tell apart, and two of Paul Tol's. */
const LIGHT = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933"];
const DARK = ["#56b4e9", "#e69f00", "#1fbf92", "#cc79a7", "#f0e442", "#e8722a", "#9d92f0", "#b5b56a"];

const ROLES = /** @type {const} */ (["paper", "surface", "line", "grid", "ink", "faint", "link", "accent", "alarm"]);

export class Theme {
  /** @type {Map<string, string | undefined>} */
  #named = new Map();

  /** Sets the page's theme too. @param {boolean} isDark */
  constructor(isDark) {
    document.documentElement.dataset.theme = isDark ? "dark" : "light";
    const style = getComputedStyle(document.body);
    this.isDark = isDark;
    this.family = style.fontFamily;
    this.of = /** @type {Record<(typeof ROLES)[number], string>} */ (
      Object.fromEntries(ROLES.map((role) => [role, style.getPropertyValue(`--${role}`).trim()]))
    );
  }

  /** @param {number} size */
  font(size, weight = 400) {
    return `${weight} ${size}px ${this.family}`;
  }

  /** @param {number} index */
  nth(index) {
    return (this.isDark ? DARK : LIGHT)[index % LIGHT.length];
  }

  /**
   * The colour that a script has named, if it is one. X11's shades, such as red3, become their hue.
   * @param {unknown} name
   */
  named(name) {
    if (typeof name !== "string") return undefined;
    if (!this.#named.has(name)) this.#named.set(name, this.#translate(name.toLowerCase().replaceAll(" ", "")));
    return this.#named.get(name);
  }

  /** @param {string} name */
  #translate(name) {
    if (name === "black") return this.of.ink;
    if (name === "white" && !this.isDark) return this.of.line;
    if (name === "yellow" && !this.isDark) return "#d9b100";
    const colour = [name, name.replace(/\d+$/, "")].find((each) => /^#?\w+$/.test(each) && CSS.supports("color", each));
    return colour && this.isDark ? `color-mix(in srgb, ${colour} 70%, white)` : colour;
  }

  /**
   * @param {import("nsview/flows.js").Flow | undefined} flow none for a control packet
   * @param {number} t
   */
  ofFlow(flow, t) {
    return flow ? (this.named(flow.style.at(t)?.color) ?? this.nth(flow.rank)) : this.of.link;
  }
}
