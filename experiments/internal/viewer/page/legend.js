// The legend lists what this run has shown so far. Its kinds of message and of arrow are the filter.

import { Shown, byId, freshCanvas, make } from "./dom.js";
import * as glyph from "./glyphs.js";

/** @import { Frame, Kind, Mark, Picture, Request, Setup, Spot } from "./types.js" */
/** @typedef {(pen: glyph.Pen, middle: Spot, size: number) => void} Draw */
/** @typedef {{text: string, draw: Draw, shape?: string, kind?: Kind}} Entry */

/** @type {(at: Spot, size: number) => [Spot, Spot]} */
const ends = ({ x, y }, size) => [{ x: x - 2.8 * size, y }, { x: x + 3 * size, y }];

/** @type {(mark: Pick<Mark, "shape" | "name">, palette: glyph.Palette) => Draw} */
const passage = (mark, palette) => (pen, at, size) => {
  const [from, to] = mark.shape === "broadcast" ? [at, at] : ends(at, size);
  glyph.passage(pen, { ...mark, from: 0, to: 0, item: 0 }, from, to, mark.shape === "broadcast" ? 0.8 * size : Math.max(4, 0.85 * size), 0, palette);
};

/** @type {(colour: string) => Draw} */
const patch = (colour) => (pen, at, size) => glyph.disc(pen, at, 2.4 * size, colour);

/** @type {(colour: string, width: number) => Draw} */
const band = (colour, width) => (pen, at, size) => glyph.segment(pen, ...ends(at, 0.8 * size), colour, width * size);

/** @type {Draw} */
function frozenBar(pen, { x, y }, size) {
  pen.beginPath();
  pen.rect(x - 2.8 * size, y - size, 5.6 * size, 2 * size);
  pen.setLineDash([2, 3]);
  glyph.stroke(pen, glyph.SOFT, 1);
  pen.setLineDash([]);
}

/**
 * What a run can show, by the field of a picture or the shape of a mark that tells that it does.
 * @type {(setup: Setup, palette: glyph.Palette, firstOf: Map<string, string>) => Record<string, Entry>}
 */
function signs({ items, nominal }, palette, firstOf) {
  /** @type {(text: string, shape: string) => Entry} */
  const badge = (text, shape) => ({ text, shape, draw: (pen, at, size) => glyph.badge(pen, at, size, shape) });
  /** @type {(text: string, shape: string) => Entry} */
  const passing = (text, shape) => ({ text, shape, draw: passage({ shape, name: firstOf.get(shape) }, palette) });
  const copy = items > glyph.COLOURED_ITEMS ? "number of items held" : items > 1 ? "copy, coloured by item" : "copy";
  const oneCopy = { node: 0, items: [0], count: 1 };
  return {
    x: { text: "node", draw: (pen, at, size) => glyph.disc(pen, at, size, glyph.SOFT) },
    links: { text: nominal ? "in nominal range" : "in range", draw: band("#b9c3cc", 0.5) },
    streets: { text: "street", draw: band(glyph.STREET, 1.5) },
    down: { text: "off", draw: (pen, at, size) => glyph.cross(pen, at, size, glyph.ALARM, size / 2.5) },
    apart: { text: "cut off", draw: patch(glyph.APART) },
    holds: { text: copy, draw: (pen, at, size) => glyph.replica(pen, at, size, oneCopy, palette) },
    waiting: { text: "waiting", draw: (pen, at, size) => glyph.waiting(pen, at, 1.8 * size, size / 2.5, [0], palette) },
    downloading: { text: "cellular download", draw: glyph.signalBars },
    shares: { text: "share of the time with the copy", draw: patch(glyph.SHARE) },
    reached: { text: "reached", draw: patch(glyph.REACHED) },
    "hand-over": badge("hand over", "hand-over"),
    replicate: badge("replicate", "replicate"),
    drop: badge("drop", "drop"),
    decision: badge("decision", "decision"),
    transfers: {
      text: "in flight: click one", shape: "flight",
      draw: (pen, at, size) => glyph.envelope(pen, at, 2 * size, palette.kind(firstOf.get("transfers") ?? "")),
    },
    timer: { text: "time left on a timer", draw: (pen, at, size) => glyph.timer(pen, at, 0.75 * size, 0.7) },
    lost: passing("message lost", "lost"),
    frame: passing("frame delivered", "frame"),
    collision: passing("frame lost", "collision"),
    backoff: { text: "backoff: slots drawn of the window", draw: band(glyph.BACKOFF, 2) },
    frozen: { text: "backoff frozen", draw: frozenBar },
    reserved: { text: "reserved by the CTS", draw: band(glyph.RESERVED, 2) },
  };
}

/**
 * @param {Picture} picture
 * @returns {{sign: string, name?: string}[]} with the kind of message that gives a sign its colour
 */
function signsIn(picture) {
  // A frame with a name is explained by its kind.
  const marks = [...(picture.marks ?? []), ...(picture.trail ?? [])].filter(({ shape, name }) => shape !== "frame" || !name);
  // Every picture has the words of its last decision, be they empty.
  const fields = Object.keys(picture).filter((field) => field !== "decision");
  if (picture.looks?.some(({ timer }) => timer)) fields.push("timer");
  return [
    ...fields.map((sign) => ({ sign, name: picture.transfers?.[0].name })),
    ...marks.map(({ shape, name }) => ({ sign: shape, name })),
    ...(picture.diagram?.bars ?? []).map(({ kind }) => ({ sign: kind })),
  ];
}

export class Legend {
  #shown = new Shown();
  /** @type {(Entry & {item: HTMLElement, canvas: HTMLCanvasElement})[]} */
  #rows = [];

  /**
   * @param {Setup} setup
   * @param {(request: Request) => void} send
   */
  constructor(setup, send) {
    this.setup = setup;
    this.send = send;
    /** The signs so far, each with the kind of message that it was first drawn for. */
    this.seen = new Map(Object.keys(setup).map((sign) => [sign, ""]));
    /** @type {Set<string>} the kinds of message that have been broadcast */
    this.broadcast = new Set();
  }

  /**
   * @param {Frame} frame
   * @param {glyph.Palette} palette
   * @param {(shape: string) => boolean} shows what the present speed leaves visible
   */
  update({ pictures = [], kinds = [], states = [] }, palette, shows) {
    for (const { sign, name = "" } of pictures.flatMap(signsIn)) {
      if (!this.seen.has(sign)) this.seen.set(sign, name);
      if (sign === "broadcast") this.broadcast.add(name);
    }
    /** @type {Entry[]} */
    const entries = [
      ...states.map(({ name, colour }, form) => ({
        text: name,
        draw: /** @type {Draw} */ ((pen, at, size) => glyph.state(pen, at, 0.95 * size, colour, form)),
      })),
      ...Object.entries(signs(this.setup, palette, this.seen)).flatMap(([sign, entry]) => (this.seen.has(sign) ? [entry] : [])),
      ...kinds.map((kind) => ({ text: kind.name, shape: kind.shape, kind, draw: passage(kind, palette) })),
      ...kinds.filter(({ name, shape, hidden }) => shape !== "edge" && !hidden && this.broadcast.has(name)).map(({ name }) => (
        { text: `broadcasting ${name}`, shape: "broadcast", draw: passage({ shape: "broadcast", name }, palette) })),
    ];
    if (this.#shown.changed("entries", [entries, states])) this.#rebuild(entries);
    for (const { item, shape } of this.#rows) {
      const unseen = shape !== undefined && shape !== "edge" && !shows(shape);
      item.classList.toggle("unseen", unseen);
      item.title = unseen ? "Slow down to see these" : "";
    }
  }

  /** @param {Entry[]} entries */
  #rebuild(entries) {
    const focused = this.#rows.find(({ item }) => item.contains(document.activeElement))?.kind?.key;
    this.#rows = entries.map((entry) => {
      const [item, canvas, { kind }] = [make("li"), make("canvas"), entry];
      const holder = kind ? item.appendChild(make("button")) : item;
      holder.append(canvas, entry.text);
      if (kind) {
        holder.title = `${kind.hidden ? "Show" : "Hide"} these`;
        holder.setAttribute("aria-pressed", String(!kind.hidden));
        holder.addEventListener("click", () => this.send({ do: "filter", key: kind.key }));
      }
      return { ...entry, item, canvas };
    });
    byId("legend").replaceChildren(...this.#rows.map(({ item }) => item));
    this.#rows.find(({ kind }) => kind && kind.key === focused)?.item.querySelector("button")?.focus();
    this.draw();
  }

  draw() {
    for (const { canvas, draw } of this.#rows) {
      const { pen, width, height, rem } = freshCanvas(canvas);
      draw(pen, { x: width / 2, y: height / 2 }, rem / 3.7);
    }
  }
}
