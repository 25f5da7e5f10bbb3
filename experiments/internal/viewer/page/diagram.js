// The space-time diagram: a lane for each chosen node, with time running to the right.

import * as glyph from "./glyphs.js";

/** @import { Diagram, Frame, Picture, Setup, Target } from "./types.js" */
/** @import { Surface } from "./dom.js" */
/** @import { Palette, Pen } from "./glyphs.js" */
/**
 * @typedef {object} Sheet
 * @property {Pen} pen
 * @property {number} rem
 * @property {(time: number) => number} x
 * @property {(lane: number) => number} y
 * @property {number} left
 * @property {number} width
 * @property {number} pitch from lane to lane
 * @property {Palette} palette
 */

/** Gaps longer than this many seconds are squeezed: between messages, and between frames. */
const [MESSAGE_GAP, FRAME_GAP] = [1e-3, 2e-5];
/** The colours of the bars that are no frames. */
const WAITS = new Map([["backoff", glyph.BACKOFF], ["frozen", glyph.FROZEN], ["reserved", glyph.RESERVED]]);
/** The rems to the right of now, which a message in flight points into. */
const FUTURE = 2.2;

/**
 * Places instants from the right, each gap by its logarithm. On a true scale a message that takes
 * a millisecond would vanish beside a timeout of a second. Order and overlap stay true.
 * @type {(diagram: Diagram, right: number, rem: number) => Map<number, number>}
 */
function layOut({ arrows = [], bars = [], notes = [], states = [], now }, right, rem) {
  const times = [now, ...[...arrows, ...bars].flatMap(({ start, end }) => [start, end])];
  times.push(...[...notes, ...states].map(({ time }) => time));
  const [gap, unit] = bars.length > 0 ? [FRAME_GAP, 1.05 * rem] : [MESSAGE_GAP, 0.42 * rem];
  const places = new Map();
  let later = Math.max(...times);
  for (const time of [...new Set(times)].sort((a, b) => b - a)) {
    right -= unit * Math.min(7, Math.log2(1 + (later - time) / gap) * (bars.length > 0 ? 1 : 2));
    places.set(time, right);
    later = time;
  }
  return places;
}

/** @type {(sheet: Sheet, diagram: Diagram, right: number) => void} */
function drawLanes({ pen, rem, x, y, left, width }, { lanes, states = [] }, right) {
  lanes.forEach((_, lane) => glyph.segment(pen, { x: left, y: y(lane) }, { x: width - 0.8 * rem, y: y(lane) }, "#b9c3cc", 1));
  pen.lineCap = "butt";
  // Each state is painted over the rest of the one before.
  for (const { lane, time, colour } of states) {
    const [from, to] = [{ x: x(time), y: y(lane) }, { x: right, y: y(lane) }];
    glyph.segment(pen, from, to, "#fff", rem / 2.5);
    glyph.segment(pen, from, to, colour || "#b9c3cc", colour ? rem / 3 : 1);
  }
  pen.lineCap = "round";
  for (const { lane, time, colour, form } of states) {
    // The state that a lane begins in stands at its edge.
    const isOver = states.some((later) => later.lane === lane && later.time > time && x(later.time) < left + rem);
    if (colour && !isOver) glyph.state(pen, { x: Math.max(x(time), left + rem / 2), y: y(lane) }, rem / 5.5, colour, form);
  }
}

/** @type {(sheet: Sheet, diagram: Diagram) => void} */
function drawBars({ pen, rem, x, y, left, pitch, palette }, { bars = [] }) {
  for (const { lane, start, end, kind, text, lost } of bars) {
    const [from, to] = [Math.max(left, x(start)), x(end)];
    const isFrame = !WAITS.has(kind);
    const height = Math.min(1.3 * rem, 0.8 * pitch) * (isFrame ? 1 : 0.8);
    if (to <= left) continue;
    pen.fillStyle = lost ? glyph.ALARM : (WAITS.get(kind) ?? palette.kind(kind));
    pen.fillRect(from, y(lane) - height / 2, Math.max(1, to - from), height);
    if (kind === "frozen") {
      pen.beginPath();
      pen.rect(from, y(lane) - height / 2, to - from, height);
      pen.setLineDash([2, 3]);
      glyph.stroke(pen, glyph.SOFT, 1);
      pen.setLineDash([]);
    }
    const fitting = [text, text.split(" ")[0]].find((one) => glyph.labelWidth(pen, one, 0.72 * rem) < to - from + 2);
    const middle = { x: (from + to) / 2, y: y(lane) };
    if (fitting) glyph.label(pen, middle, fitting, 0.72 * rem, isFrame ? "#fff" : glyph.INK);
  }
}

/** @type {(sheet: Sheet, diagram: Diagram, frame: Frame, picture: Picture) => Target[]} */
function drawMessages({ pen, rem, x, y, palette }, { arrows = [] }, frame, picture) {
  return arrows.map(({ from, to, start, end, name, lost, flying, id }) => {
    const [tail, colour, weight] = [{ x: x(start), y: y(from) }, palette.kind(name), id === frame.message?.id ? 3 : 1.4];
    const head = glyph.between(tail, { x: x(end) + (flying ? FUTURE * rem : 0), y: y(to) }, lost ? 0.6 : 1);
    pen.setLineDash(flying ? [rem / 4, rem / 4] : []);
    if (lost) glyph.segment(pen, tail, head, colour, weight);
    else glyph.arrow(pen, tail, head, colour, weight, 1);
    pen.setLineDash([]);
    if (lost) glyph.cross(pen, head, rem / 4.5, glyph.ALARM, 2);
    const fate = picture.transfers?.find((transfer) => transfer.id === id)?.fate;
    if (flying) glyph.envelope(pen, glyph.between(tail, head, 0.65), 0.42 * rem, colour, fate);
    return { id, from: tail, to: head, reach: rem / 2 };
  });
}

/** @type {(sheet: Sheet, diagram: Diagram) => void} */
function drawNotes({ pen, rem, x, y, left }, { notes = [] }) {
  /** @type {Map<number, number>} by lane, where the words of a later note begin */
  const taken = new Map();
  for (const { lane, time, text } of [...notes].reverse()) {
    glyph.disc(pen, { x: x(time), y: y(lane) }, rem / 4.5, glyph.INK);
    const width = glyph.labelWidth(pen, text, 0.75 * rem);
    if (x(time) > (taken.get(lane) ?? Infinity) || x(time) - width < left) continue;
    taken.set(lane, x(time) - width - rem / 2);
    glyph.label(pen, { x: x(time) - width / 2, y: y(lane) - 0.6 * rem }, text, 0.75 * rem, glyph.INK, true);
  }
}

/** @type {(sheet: Sheet, places: Map<number, number>, height: number, digits: number) => void} */
function drawTimes({ pen, rem, left, width }, places, height, digits) {
  let free = Infinity;
  for (const [time, x] of places) {
    if (x > free || x < left + 2 * rem) continue;
    free = x - 7 * rem;
    glyph.segment(pen, { x, y: height - 1.3 * rem }, { x, y: height - 1.05 * rem }, glyph.SOFT, 1);
    const middle = Math.min(x, width - 2.4 * rem);
    glyph.label(pen, { x: middle, y: height - 0.55 * rem }, `${time.toFixed(digits)} s`, 0.72 * rem, glyph.SOFT);
  }
}

/**
 * @param {Surface} surface
 * @param {Diagram} diagram
 * @param {{setup: Setup, palette: Palette, frame: Frame, picture: Picture}} run
 * @returns {Target[]} its messages
 */
export function drawDiagram({ pen, width, height, rem }, diagram, { setup, palette, frame, picture }) {
  const names = diagram.lanes.map((node) => (node < 0 ? "others" : setup.labels[node].slice(0, 8)));
  const left = (1 + 0.55 * Math.max(...names.map(({ length }) => length))) * rem;
  const right = width - 0.8 * rem;
  const places = layOut(diagram, right - (diagram.bars ? 0 : FUTURE * rem), rem);
  const pitch = (height - 1.8 * rem) / names.length;
  /** @type {Sheet} */
  const sheet = {
    pen, rem, left, width, pitch, palette,
    x: (time) => places.get(time) ?? left,
    y: (lane) => 0.5 * rem + (lane + 0.5) * pitch,
  };
  names.forEach((name, lane) => glyph.label(pen, { x: left / 2, y: sheet.y(lane) }, name, 0.85 * rem, glyph.INK));
  drawTimes(sheet, places, height, diagram.bars ? 5 : 3);
  pen.save();
  pen.beginPath();
  pen.rect(left, 0, width, height);
  pen.clip();
  drawLanes(sheet, diagram, diagram.bars ? right : sheet.x(diagram.now));
  drawBars(sheet, diagram);
  const targets = drawMessages(sheet, diagram, frame, picture);
  drawNotes(sheet, diagram);
  pen.restore();
  return targets;
}
