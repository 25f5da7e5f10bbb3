// The part of the address after the #. The engine reads and writes the run and its moment. The page
// adds the fields that say how to show them.

const OWN = ["view", "pane", "present", "code"];
/** Browsers refuse to rewrite the address more than about three times a second for long. */
const [BURST, BURST_TIME] = [20, 10_000];

/** @param {string} part */
const isOwn = (part) => OWN.includes(part.split("=")[0]) && part.includes("=");

export class Address {
  /** The page's own fields. */
  own = new URLSearchParams();
  /** The engine's fields: those of the run, and those of the moment. */
  run = "";
  moment = "";
  /** Whether the browser's address must stay as it is, for a link that has not been followed yet. */
  isHeld = false;
  /** @type {number[]} */
  #written = [];

  constructor() {
    setInterval(() => this.#write(), 1000);
  }

  /** Takes the page's fields from the browser's address, and returns the engine's. */
  read() {
    const parts = location.hash.slice(1).split("&");
    this.own = new URLSearchParams(parts.filter(isOwn).join("&"));
    this.run = "";
    return parts.filter((part) => !isOwn(part)).join("&");
  }

  /** Brings the browser's address up to date now, or within a second if it has often been. */
  update() {
    this.#written = this.#written.filter((time) => time > performance.now() - BURST_TIME);
    if (this.#written.length < BURST) this.#write();
  }

  #write() {
    // A slide that embeds the page must open at the same moment each time.
    if (!this.run || this.isHeld || this.own.has("view") || location.href === this.link()) return;
    this.#written.push(performance.now());
    history.replaceState(null, "", this.link());
  }

  /** @param {Record<string, string>} [more] further fields of the page's own */
  link(more = {}) {
    const own = new URLSearchParams({ ...Object.fromEntries(this.own), ...more });
    return `${location.href.split("#")[0]}#${[this.run, this.moment, String(own)].filter(Boolean).join("&")}`;
  }

  /**
   * The run's fields with some of them replaced, or removed by an empty value.
   * @param {Record<string, string>} changes
   */
  runWith(changes) {
    const kept = this.run.split("&").filter((part, i) => i === 0 || !(part.split("=")[0] in changes));
    const added = new URLSearchParams(Object.entries(changes).filter(([, value]) => value));
    return [...kept, String(added)].filter(Boolean).join("&");
  }
}
