// One pane: the network as seen from above, the pointer on it, and the diagram below it.

import { drawDiagram } from "./diagram.js";
import { find, freshCanvas, newFigure, write } from "./dom.js";
import { PANE_COLOURS } from "./glyphs.js";
import { Places } from "./places.js";
import { paint } from "./scene.js";

/** @import { Frame, Picture, Request, Setup, Spot, Target } from "./types.js" */
/** @import { Surface } from "./dom.js" */
/** @import { Palette } from "./glyphs.js" */
/** @import { FadingMark } from "./scene.js" */

/** Up to this many nodes the map leaves room for their radio ranges, and up to FEWEST it draws them all. */
const [FEW, FEWEST] = [12, 4];
const MOST_MARKS = 1500;
/** Seconds of play for which a mark stays. */
const LIVES = new Map([["broadcast", 0.7], ["message", 0.7], ["reply", 0.5], ["frame", 0.12], ["collision", 0.3]]);
const LONG_LIFE = 1.2;
/** The pixels by which a press must move to be a drag. */
const DRAG = 5;
/** The share of the radio range by which a key moves a node. */
const NUDGE = 0.25;

/**
 * The message that a click is nearest to, if it is within its reach.
 * @type {(targets: Target[], x: number, y: number) => string | undefined}
 */
function hit(targets, x, y) {
  /** @param {Target} target */
  const distance = ({ from, to }) => {
    const [dx, dy] = [to.x - from.x, to.y - from.y];
    const along = Math.min(1, Math.max(0, ((x - from.x) * dx + (y - from.y) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(from.x + along * dx - x, from.y + along * dy - y);
  };
  return targets.filter((target) => distance(target) <= target.reach).sort((a, b) => distance(a) - distance(b))[0]?.id;
}

export class MapView {
  /** @type {Target[]} the messages on the map */
  envelopes = [];
  /** @type {Target[]} those in the diagram */
  arrows = [];
  /** @type {FadingMark[]} */
  marks = [];
  /** @type {Spot[]} where the nodes are drawn */
  spots = [];
  /** @type {{frame: Frame, picture: Picture, palette: Palette, closeUp: boolean} | undefined} */
  shown;
  zoom = 1;
  numbered = false;
  /** @type {{node: number, from: Spot, to?: Spot} | undefined} */
  #press;
  #unproject = (/** @type {Spot} */ spot) => spot;

  /**
   * @param {Setup} setup
   * @param {number} index
   * @param {(request: Request) => void} send
   */
  constructor(setup, index, send) {
    this.setup = setup;
    this.index = index;
    this.send = send;
    this.figure = newFigure("pane");
    this.figure.style.setProperty("--pane", PANE_COLOURS[index]);
    this.canvas = find(".map canvas", HTMLCanvasElement, this.figure);
    this.diagram = find(".diagram canvas", HTMLCanvasElement, this.figure);
    write(find("strong", HTMLElement, this.figure), setup.panes[index]);
    this.canvas.addEventListener("pointerdown", (event) => this.#grab(event));
    this.canvas.addEventListener("pointermove", (event) => this.#drag(event));
    this.canvas.addEventListener("pointerup", () => this.#drop());
    this.canvas.addEventListener("pointercancel", () => (this.#press = undefined));
    this.diagram.addEventListener("click", ({ offsetX, offsetY }) => {
      send({ do: "read", message: hit(this.arrows, offsetX, offsetY) ?? "" });
    });
  }

  /** @param {PointerEvent} event */
  #grab({ offsetX: x, offsetY: y, pointerId, button }) {
    if (button !== 0) return;
    const message = hit(this.envelopes, x, y);
    const isOnNode = this.#best((spot) => Math.hypot(spot.x - x, spot.y - y), DRAG) >= 0;
    if (message && !isOnNode) return this.send({ do: "read", message });
    this.canvas.setPointerCapture(pointerId);
    const node = this.#best((spot) => Math.hypot(spot.x - x, spot.y - y), this.canvas.clientWidth / 15);
    this.#press = { node, from: { x, y } };
  }

  /** @param {PointerEvent} event */
  #drag({ offsetX: x, offsetY: y }) {
    const press = this.#press;
    if (!press || press.node < 0 || this.setup.metres === 0) return;
    if (!press.to && Math.hypot(x - press.from.x, y - press.from.y) < DRAG) return;
    const within = (/** @type {number} */ at, /** @type {number} */ length) => Math.min(Math.max(at, 8), length - 8);
    press.to = { x: within(x, this.canvas.clientWidth), y: within(y, this.canvas.clientHeight) };
    this.draw();
  }

  #drop() {
    if (!this.#press) return;
    const { node, to } = this.#press;
    this.#press = undefined;
    this.send(to ? { do: "move", node, ...this.#unproject(to) } : { do: "select", node });
  }

  /**
   * @param {Frame} frame
   * @param {Palette} palette
   * @param {{aged: number, shows: (shape: string) => boolean, closeUp: boolean}} how
   *   the seconds by which marks fade, which new ones to keep, and whether single events can be read
   */
  update(frame, palette, { aged, shows, closeUp }) {
    const picture = frame.pictures?.[this.index];
    if (!picture) return;
    this.shown = { frame, picture, palette, closeUp };
    const kept = this.marks.filter((mark) => (mark.left -= aged) > 0 && !palette.hidden.has(mark.name ?? ""));
    for (const mark of picture.marks ?? []) {
      const life = LIVES.get(mark.shape) ?? LONG_LIFE;
      if (shows(mark.shape)) kept.push({ ...mark, life, left: life });
    }
    this.marks = kept.slice(-MOST_MARKS);
    write(find(".totals", HTMLElement, this.figure), picture.totals);
    const ending = `The run is over. Digest ${picture.digest}${frame.touched ? ", with your changes" : ""}`;
    const news = (!closeUp && picture.decision) || picture.latest;
    const ticker = find(".ticker", HTMLElement, this.figure);
    write(ticker, picture.digest ? ending : news);
    ticker.classList.toggle("current", picture.actor >= 0);
    const holder = find(".diagram", HTMLElement, this.figure);
    holder.hidden = !picture.diagram;
    holder.style.setProperty("--lanes", String(picture.diagram?.lanes.length));
    this.draw();
  }

  /**
   * Selects the next node from the selected one in a direction, or the middle one if none is selected.
   * @param {Spot} direction
   */
  selectToward(direction) {
    const selected = this.shown?.frame.selected ?? -1;
    const from = this.spots[selected] ?? { x: this.canvas.clientWidth / 2, y: this.canvas.clientHeight / 2 };
    const found = this.#best(({ x, y }) => {
      const ahead = selected < 0 ? 1 : (x - from.x) * direction.x + (y - from.y) * direction.y;
      return ahead > 0 ? Math.hypot(x - from.x, y - from.y) ** 2 / ahead : Infinity;
    }, Infinity);
    if (found >= 0) this.send({ do: "select", node: found });
  }

  /**
   * Moves the selected node a little, as a drag does.
   * @param {Spot} direction
   */
  moveToward({ x, y }) {
    if (!this.shown || this.shown.frame.selected < 0) return;
    const { frame: { selected: node }, picture } = this.shown;
    const step = NUDGE * this.setup.range;
    this.send({ do: "move", node, x: picture.x[node] + x * step, y: picture.y[node] - y * step });
  }

  /**
   * The visible node of lowest cost below a limit, or -1.
   * @param {(spot: Spot) => number} cost
   * @param {number} limit
   */
  #best(cost, limit) {
    const hidden = new Set(this.shown?.picture.absent);
    this.shown?.picture.down?.forEach((node) => hidden.delete(node));
    let best = -1;
    this.spots.forEach((spot, node) => {
      if (!hidden.has(node) && cost(spot) < limit) [best, limit] = [node, cost(spot)];
    });
    return best;
  }

  draw() {
    this.paintMap(freshCanvas(this.canvas));
    this.paintDiagram(freshCanvas(this.diagram));
  }

  /** @param {Surface} surface */
  paintDiagram(surface) {
    if (!this.shown?.picture.diagram) return;
    const { frame, picture, palette } = this.shown;
    this.arrows = drawDiagram(surface, this.shown.picture.diagram, { setup: this.setup, palette, frame, picture });
  }

  /** @param {Surface} surface */
  paintMap(surface) {
    if (!this.shown) return;
    const { setup, marks, numbered, shown: { frame, picture } } = this;
    const { width, height, rem } = surface;
    const nodes = setup.labels.length;
    const zoom = frame.selected < 0 ? 1 : this.zoom;
    const margin = setup.range * (nodes <= FEWEST ? 2 : nodes <= FEW ? 0.3 : 0);
    /** @type {(pixels: number, units: number) => number} */
    const fit = (pixels, units) => Math.max(1, pixels - Math.min(4.8 * rem, pixels / 4)) / (units + margin || 1);
    const scale = zoom * Math.min(fit(width, Math.max(setup.width, setup.range - margin)), fit(height, setup.height));
    const middleX = zoom > 1 ? picture.x[frame.selected] : setup.width / 2;
    const middleY = zoom > 1 ? picture.y[frame.selected] : setup.height / 2;
    /** @type {(x: number, y: number) => Spot} */
    const project = (x, y) => ({ x: width / 2 + (x - middleX) * scale, y: height / 2 - (y - middleY) * scale });
    this.#unproject = ({ x, y }) => ({ x: middleX + (x - width / 2) / scale, y: middleY - (y - height / 2) / scale });
    const spots = (this.spots = picture.x.map((x, node) => project(x, picture.y[node])));

    const chosen = nodes <= FEWEST ? [...spots.keys()] : [frame.selected];
    const ranged = chosen.filter((node) => node >= 0 && !picture.absent?.includes(node));
    if (this.#press?.to) {
      spots[this.#press.node] = this.#press.to;
      ranged.push(this.#press.node);
    }
    const spacing = (zoom * Math.min(width, height)) / Math.sqrt(nodes);
    const size = Math.max(1.1, Math.min(spacing / 9.5, rem * (nodes <= FEW ? 0.5 : 0.36)));
    const places = new Places(spots, (picture.looks || picture.holds ? 2.4 : 1) * size, surface);
    this.envelopes = paint({ ...surface, ...this.shown, setup, marks, spots, project, scale, size, ranged, numbered, places });
  }
}
