// The shapes that the map and its legend share. `size` is the radius of a plain node.

/** @import { Kind, Mark, Spot, Stock } from "./types.js" */
/**
 * The part of a canvas's context that drawings may use, since svg.js has it too.
 * @typedef {Pick<CanvasRenderingContext2D, "fillStyle" | "strokeStyle" | "lineWidth" | "lineCap" | "globalAlpha" | "font"
 *   | "textAlign" | "textBaseline" | "beginPath" | "closePath" | "moveTo" | "lineTo" | "arc" | "rect" | "fillRect" | "fillText"
 *   | "strokeText" | "measureText" | "setLineDash" | "save" | "restore"> & Record<"fill" | "stroke" | "clip", () => void>} Pen
 */

export const INK = "#17212b";
export const SOFT = "#66737f";
export const LINK = "#d5dce3";
export const STREET = "#efe6d2";
export const RANGE = "#0072b255";
export const SHARE = "#5b3fa840";
export const REACHED = "#009e7345";
export const APART = "#c81e1e24";
export const BACKOFF = "#dde3e9";
export const RESERVED = "#fdeab8";
export const FROZEN = "#f4f9fd";
export const ACTOR = "#ffd84d99";
export const ALARM = "#c81e1e";
const GOOD = "#0a7d3b";
export const PANE_COLOURS = ["#5b3fa8", "#00796b"];
// After Okabe and Ito's palette for colour-blind readers.
const ITEM_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#b8508a", "#3a9ad0", "#7a5195", "#8c6d1f", "#4d5d2a"];

const KIND_COLOURS = ["#d98c00", "#c2569a", "#009e73", "#7a5195", "#1f8fc4", "#8c6d1f", "#d55e00", "#4d5d2a"];
const EDGE_COLOURS = [INK, "#5b3fa8", "#00796b", "#a35c00"];
/** With more items than this colours would repeat, so a copy shows how many its node holds. */
export const COLOURED_ITEMS = ITEM_COLOURS.length;

/** @param {number} item */
export const itemColour = (item) => ITEM_COLOURS[item % ITEM_COLOURS.length] ?? SOFT;

/** The colours of one run. Kinds take theirs in the order in which they first occurred. */
export class Palette {
  /** @type {(kinds: Kind[], shape: string, colours: string[]) => Map<string, string>} */
  static #deal(kinds, shape, colours) {
    const ofShape = kinds.filter((kind) => kind.shape === shape);
    return new Map(ofShape.map(({ name }, i) => [name, colours[i % colours.length]]));
  }

  /**
   * @param {Kind[]} kinds
   * @param {number} items
   */
  constructor(kinds, items) {
    this.items = items;
    this.messages = Palette.#deal(kinds, "message", KIND_COLOURS);
    this.edges = Palette.#deal(kinds, "edge", EDGE_COLOURS);
    this.hidden = new Set(kinds.filter(({ hidden, shape }) => hidden && shape !== "edge").map(({ name }) => name));
  }

  /** @param {string} name of a kind of message */
  kind(name) {
    return this.messages.get(name) ?? INK;
  }

  /** @param {number} item */
  item(item) {
    return itemColour(this.items > COLOURED_ITEMS || item < 0 ? 0 : item);
  }
}

/** @type {(pen: Pen, at: Spot, radius: number, colour: string) => void} */
export function disc(pen, at, radius, colour) {
  pen.beginPath();
  pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

/** @type {(pen: Pen, at: Spot, radius: number, colour: string, width: number) => void} */
export function ring(pen, at, radius, colour, width) {
  pen.beginPath();
  pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
  stroke(pen, colour, width);
}

/** @type {(pen: Pen, colour: string, width: number) => void} */
export function stroke(pen, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

/** @type {(pen: Pen, from: Spot, to: Spot, colour: string, width: number) => void} */
export function segment(pen, from, to, colour, width) {
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
  stroke(pen, colour, width);
}

/** @type {(from: Spot, to: Spot, share: number) => Spot} */
export const between = (from, to, share) => ({
  x: from.x + (to.x - from.x) * share,
  y: from.y + (to.y - from.y) * share,
});

/**
 * An arrow that stops a gap short of its target.
 * @type {(pen: Pen, from: Spot, to: Spot, colour: string, width: number, gap: number) => void}
 */
export function arrow(pen, from, to, colour, width, gap) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length <= gap) return;
  const head = Math.min(2 * width + 4, length - gap);
  const tip = between(from, to, 1 - gap / length);
  const neck = between(from, to, 1 - (gap + head) / length);
  segment(pen, from, neck, colour, width);
  triangle(pen, tip, neck, colour);
}

/** @type {(pen: Pen, tip: Spot, base: Spot, colour: string) => void} */
export function triangle(pen, tip, base, colour) {
  const [dx, dy] = [(tip.y - base.y) * 0.55, (base.x - tip.x) * 0.55];
  pen.beginPath();
  pen.moveTo(tip.x, tip.y);
  pen.lineTo(base.x + dx, base.y + dy);
  pen.lineTo(base.x - dx, base.y - dy);
  pen.fillStyle = colour;
  pen.fill();
}

/** @param {number} height */
const labelFont = (height) => `600 ${height}px system-ui, sans-serif`;

/** @type {(pen: Pen, text: string, height: number) => number} */
export function labelWidth(pen, text, height) {
  pen.font = labelFont(height);
  return pen.measureText(text).width;
}

/** @type {(pen: Pen, at: Spot, text: string, height: number, colour: string, halo?: boolean) => void} */
export function label(pen, at, text, height, colour, halo = false) {
  pen.font = labelFont(height);
  pen.textAlign = "center";
  pen.textBaseline = "middle";
  if (halo) {
    pen.strokeStyle = "#fff";
    pen.lineWidth = height / 4;
    pen.strokeText(text, at.x, at.y);
  }
  pen.fillStyle = colour;
  pen.fillText(text, at.x, at.y);
}

/**
 * Shares a circle among items, beginning at the top.
 * @type {(items: number[], draw: (item: number, from: number, to: number) => void) => void}
 */
function sectors(items, draw) {
  const angle = (/** @type {number} */ i) => (2 * Math.PI * i) / items.length - Math.PI / 2;
  items.forEach((item, i) => draw(item, angle(i), angle(i + 1)));
}

/**
 * A disc with a slice for each item, whose number tells it apart without colour. Of a large
 * catalogue it gives the count.
 * @type {(pen: Pen, at: Spot, size: number, stock: Stock, palette: Palette) => void}
 */
export function replica(pen, at, size, { items, count }, palette) {
  const counted = palette.items > COLOURED_ITEMS;
  const radius = (count > 1 && !counted ? 2.8 : 2.3) * size;
  disc(pen, at, radius + size / 3, "#fff");
  sectors(counted ? [0] : items, (item, from, to) => {
    pen.beginPath();
    pen.moveTo(at.x, at.y);
    pen.arc(at.x, at.y, radius, from, to);
    pen.fillStyle = palette.item(item);
    pen.fill();
    const text = String(counted ? count : item + 1);
    const [out, middle] = [counted || count === 1 ? 0 : 0.52 * radius, (from + to) / 2];
    const height = out ? 0.8 * radius : (2.7 * radius) / (1 + text.length);
    if (palette.items === 1 || height < 7 || (out && count > 4)) return;
    label(pen, { x: at.x + out * Math.cos(middle), y: at.y + out * Math.sin(middle) + size / 6 }, text, height, "#fff");
  });
}

/**
 * A ring with an arc for each item that a node waits for.
 * @type {(pen: Pen, at: Spot, radius: number, width: number, items: number[], palette: Palette) => void}
 */
export function waiting(pen, at, radius, width, items, palette) {
  sectors(items, (item, from, to) => {
    pen.beginPath();
    pen.arc(at.x, at.y, radius, from, to);
    stroke(pen, palette.item(item), width);
  });
}

/**
 * The outlines of the states after the first, which is a disc: the distances of their corners from
 * the middle, and the turns from the top to the first corner.
 * @type {[corners: number[], turn: number][]}
 */
const FORMS = [
  [[1.35, 1.35, 1.35], 0], [[1.25, 1.25, 1.25, 1.25], 1 / 8], [Array(5).fill([1.4, 0.65]).flat(), 0],
  [[1.3, 1.3, 1.3, 1.3], 0], [[1.35, 1.35, 1.35], 1 / 2], [Array(4).fill([1.2, 1.2, 0.5]).flat(), -1 / 24], [Array(5).fill(1.15), 0],
];

/** @type {(pen: Pen, at: Spot, radius: number, colour: string, form: number) => void} */
function fillForm(pen, at, radius, colour, form) {
  const [corners, turn] = FORMS[(form % (FORMS.length + 1)) - 1] ?? [];
  if (!corners) return disc(pen, at, radius, colour);
  pen.beginPath();
  corners.forEach((reach, i) => {
    const angle = 2 * Math.PI * (turn + i / corners.length);
    pen.lineTo(at.x + radius * reach * Math.sin(angle), at.y - radius * reach * Math.cos(angle));
  });
  pen.fillStyle = colour;
  pen.fill();
}

/**
 * A node in a state. Each state has a shape of its own, for those who cannot tell the colours apart.
 * @type {(pen: Pen, at: Spot, size: number, colour: string, form: number) => void}
 */
export function state(pen, at, size, colour, form) {
  fillForm(pen, at, 2.25 * size, "#fff", form);
  // A colour that the browser cannot read leaves the one before.
  pen.fillStyle = SOFT;
  fillForm(pen, at, 2 * size, colour, form);
}

/**
 * The share of a timer that is left, clockwise from the top.
 * @type {(pen: Pen, at: Spot, size: number, left: number) => void}
 */
export function timer(pen, at, size, left) {
  pen.beginPath();
  pen.arc(at.x, at.y, 2.9 * size, -Math.PI / 2, (2 * left - 0.5) * Math.PI);
  stroke(pen, SOFT, size / 2.5);
}

/**
 * A message in flight, whose width is twice `half`. A fate is what the user has done to it.
 * @type {(pen: Pen, at: Spot, half: number, colour: string, fate?: string) => void}
 */
export function envelope(pen, at, half, colour, fate = "") {
  if (fate.endsWith("duplicated")) envelope(pen, { x: at.x + half / 2, y: at.y - half / 2 }, half, colour);
  const { x, y } = at;
  pen.beginPath();
  pen.rect(x - half, y - 0.7 * half, 2 * half, 1.4 * half);
  pen.fillStyle = colour;
  pen.fill();
  stroke(pen, "#fff", half / 6);
  pen.beginPath();
  pen.moveTo(x - half, y - 0.7 * half);
  pen.lineTo(x, y + 0.15 * half);
  pen.lineTo(x + half, y - 0.7 * half);
  stroke(pen, "#fff", half / 6);
  if (fate === "dropped") cross(pen, at, half, ALARM, half / 3);
}

/** @type {(pen: Pen, at: Spot, arm: number, colour: string, width: number) => void} */
export function cross(pen, { x, y }, arm, colour, width) {
  segment(pen, { x: x - arm, y: y - arm }, { x: x + arm, y: y + arm }, colour, width);
  segment(pen, { x: x - arm, y: y + arm }, { x: x + arm, y: y - arm }, colour, width);
}

/** @type {(pen: Pen, at: Spot, size: number) => void} */
export function signalBars(pen, { x, y }, size) {
  pen.fillStyle = INK;
  for (const bar of [1, 2, 3]) {
    pen.fillRect(x + (bar - 2.4) * 1.2 * size, y + (1.5 - bar) * size, 0.85 * size, bar * size);
  }
}

/** @type {(pen: Pen, at: Spot, size: number, action: string) => void} */
export function badge(pen, at, size, action) {
  const { x, y } = at;
  const width = size / 2.2;
  // Square, so as not to be taken for a copy.
  pen.fillStyle = action === "replicate" ? GOOD : action === "drop" ? ALARM : INK;
  pen.fillRect(x - 1.6 * size, y - 1.6 * size, 3.2 * size, 3.2 * size);
  if (action === "replicate") {
    segment(pen, { x: x - size, y }, { x: x + size, y }, "#fff", width);
    segment(pen, { x, y: y - size }, { x, y: y + size }, "#fff", width);
  } else if (action === "drop") {
    cross(pen, at, 0.75 * size, "#fff", width);
  } else if (action === "hand-over") {
    segment(pen, { x: x - size / 3, y: y - size }, { x: x + size / 1.5, y }, "#fff", width);
    segment(pen, { x: x - size / 3, y: y + size }, { x: x + size / 1.5, y }, "#fff", width);
  } else {
    disc(pen, at, size / 1.6, "#fff");
  }
}

/** @type {(pen: Pen, at: Spot, radius: number) => void} */
function burst(pen, at, radius) {
  pen.beginPath();
  for (let i = 0; i < 16; i++) {
    const reach = i % 2 ? radius / 2 : radius;
    pen.lineTo(at.x + reach * Math.cos((i * Math.PI) / 8), at.y + reach * Math.sin((i * Math.PI) / 8));
  }
  pen.fillStyle = ALARM;
  pen.fill();
}

/** The shapes of mark that stand at a node, and not between two. */
export const DECISIONS = ["replicate", "drop", "hand-over", "decision"];

/**
 * Something that passes, or lies, between two nodes. `gap` is the room that the receiver takes.
 * @type {(pen: Pen, mark: Mark, from: Spot, to: Spot, size: number, gap: number, palette: Palette) => void}
 */
export function passage(pen, { shape, name = "", item }, from, to, size, gap, palette) {
  switch (shape) {
    case "broadcast":
      return disc(pen, to, 3 * size, `${palette.kind(name)}80`);
    case "message":
      // In a crowded map heads would only smear.
      if (size < 4) return segment(pen, from, to, palette.kind(name), Math.max(1, size / 2.5));
      return arrow(pen, from, to, palette.kind(name), size / 2.8, gap);
    case "lost":
      segment(pen, from, between(from, to, 0.6), palette.kind(name), Math.max(1, size / 2.8));
      return cross(pen, between(from, to, 0.6), 0.8 * size, ALARM, size / 2.5);
    case "edge":
      return arrow(pen, from, to, palette.edges.get(name) ?? INK, Math.max(1, size / 2.4), gap);
    case "reply":
      return arrow(pen, from, to, palette.item(item), size / 1.5, gap);
    case "copy":
      return arrow(pen, from, to, INK, size / 1.2, gap);
    case "frame":
      return arrow(pen, from, to, name ? palette.kind(name) : GOOD, size / 1.2, gap);
    case "collision":
      return burst(pen, between(from, to, 0.6), 2.4 * size);
  }
}
