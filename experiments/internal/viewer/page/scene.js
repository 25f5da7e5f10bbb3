// Paints one picture of the network, from the ground up.

import { brief, roundStep } from "./dom.js";
import * as glyph from "./glyphs.js";
import { drawEnvelopes, drawTransfers } from "./traffic.js";

/** @import { Frame, Mark, Picture, Setup, Spot, Target } from "./types.js" */
/** @import { Palette, Pen } from "./glyphs.js" */
/** @import { Places } from "./places.js" */
/** @typedef {Mark & {life: number, left: number}} FadingMark */
/**
 * @typedef {object} Scene
 * @property {Pen} pen
 * @property {Setup} setup
 * @property {Frame} frame
 * @property {Picture} picture
 * @property {Palette} palette
 * @property {FadingMark[]} marks
 * @property {Spot[]} spots where the nodes are, in pixels
 * @property {(x: number, y: number) => Spot} project from the map's units to pixels
 * @property {number} scale pixels in a unit of the map
 * @property {number} size the radius of a plain node
 * @property {number} rem
 * @property {number} height
 * @property {number[]} ranged the nodes whose radio range is drawn
 * @property {boolean} numbered whether every node has its name
 * @property {boolean} closeUp whether time moves slowly enough to see single messages
 * @property {Places} places
 */

/**
 * @param {Scene} scene
 * @returns {Target[]} the messages in flight
 */
export function paint(scene) {
  drawGround(scene);
  drawStanding(scene);
  drawTraffic(scene);
  drawTransfers(scene);
  drawNodes(scene);
  drawRings(scene);
  const envelopes = drawEnvelopes(scene);
  // What lasts longest chooses its place first, so that it does not jump about.
  drawNames(scene);
  for (const { at, text, colour } of envelopes) {
    if (text) writeBeside(scene, at, [text], { tall: 0.8 * scene.rem, gap: 0.6 * scene.rem, colour, side: "right" });
  }
  drawDecisions(scene);
  if (scene.setup.metres > 0) drawScale(scene);
  return envelopes;
}

/**
 * Strokes the lines between pairs of spots. Short paths are drawn far faster than one long path.
 * @type {(pen: Pen, ends: Spot[], colour: string, width: number) => void}
 */
function drawLines(pen, ends, colour, width) {
  for (let first = 0; first < ends.length; first += 200) {
    pen.beginPath();
    for (let i = first; i < Math.min(first + 200, ends.length); i += 2) {
      pen.moveTo(ends[i].x, ends[i].y);
      pen.lineTo(ends[i + 1].x, ends[i + 1].y);
    }
    glyph.stroke(pen, colour, width);
  }
}

/** @param {Scene} scene */
function drawGround({ pen, setup, picture, spots, project, size, scale, ranged }) {
  const corners = (setup.streets ?? []).flatMap((x, i, all) => (i % 2 ? [] : [project(x, all[i + 1])]));
  drawLines(pen, corners, glyph.STREET, Math.max(2, size));
  pen.setLineDash(setup.nominal ? [4, 5] : []);
  for (const node of setup.range > 0 && !setup.mixedRanges ? ranged : []) {
    if (!setup.nominal) glyph.disc(pen, spots[node], setup.range * scale, "#0072b20d");
    glyph.ring(pen, spots[node], setup.range * scale, glyph.RANGE, 1);
  }
  pen.setLineDash([]);
  for (const node of picture.apart ?? []) glyph.disc(pen, spots[node], 4.5 * size, glyph.APART);
  if (picture.actor >= 0) glyph.disc(pen, spots[picture.actor], Math.max(9, 4 * size), glyph.ACTOR);
  // The area of a disc is the node's share, and an even share is twice as wide as a node.
  picture.shares?.forEach((share, node) => glyph.disc(pen, spots[node], 2.2 * size * Math.sqrt(share), glyph.SHARE));
  const ends = (picture.links ?? []).map((node) => spots[node]);
  pen.lineCap = "butt";
  drawLines(pen, ends, glyph.LINK, ends.length > 1000 ? 1 / devicePixelRatio : Math.max(1, size / 4));
  pen.lineCap = "round";
}

/** @type {(scene: Scene, mark: Mark) => void} */
function pass({ pen, spots, size, palette }, mark) {
  glyph.passage(pen, mark, spots[mark.from], spots[mark.to], size, 2.2 * size, palette);
}

/**
 * The arrows that last: flows, the walk of a copy, and the protocol's own.
 * @param {Scene} scene
 */
function drawStanding(scene) {
  const { pen, setup, picture, spots, size } = scene;
  for (const [from, to] of setup.flows ?? []) {
    if (to >= 0) glyph.arrow(pen, spots[from], spots[to], glyph.SOFT, size / 4, 2 * size);
  }
  picture.walk?.forEach((node, step, walk) => {
    pen.globalAlpha = 0.15 + (0.85 * step) / walk.length;
    if (step > 0) glyph.arrow(pen, spots[walk[step - 1]], spots[node], glyph.PANE_COLOURS[0], size / 2, 1.5 * size);
  });
  pen.globalAlpha = 1;
  // Of several kinds of arrow the commonest lies faint beneath the others, which it would drown.
  const edges = picture.edges ?? [];
  const kinds = [...scene.palette.edges.keys()].map((name) => edges.filter((edge) => edge.name === name));
  kinds.sort((a, b) => b.length - a.length).forEach((ofKind, rank) => {
    pen.globalAlpha = rank === 0 && kinds.length > 1 && ofKind.length > spots.length / 3 ? 0.25 : 1;
    for (const edge of ofKind) pass(scene, edge);
  });
  pen.globalAlpha = 1;
}

/** @param {Scene} scene */
function drawTraffic(scene) {
  const { pen, frame, picture, spots, size } = scene;
  for (const mark of frame.following ? [] : scene.marks) {
    pen.globalAlpha = Math.min(1, (1.5 * mark.left) / mark.life);
    pass(scene, mark);
  }
  pen.globalAlpha = 1;
  const halo = (picture.looks ? 3.6 : 2.6) * size;
  for (const node of picture.reached ?? []) glyph.disc(pen, spots[node], halo, glyph.REACHED);
  for (const mark of picture.trail ?? []) pass(scene, mark);
}

/** @param {Scene} scene */
function drawNodes({ pen, picture, spots, size, palette }) {
  const absent = new Set(picture.absent);
  spots.forEach((spot, node) => absent.has(node) || glyph.disc(pen, spot, size * 0.85, glyph.SOFT));
  for (const node of picture.down ?? []) glyph.cross(pen, spots[node], size, glyph.ALARM, size / 2.5);
  // What a node is, holds and waits for is drawn in rings around each other, so that none hides another.
  const holders = new Set(picture.holds?.map(({ node }) => node));
  for (const { node, colour, form, timer } of picture.looks ?? []) {
    if (timer) glyph.timer(pen, spots[node], size, timer);
    if (colour) glyph.state(pen, spots[node], (holders.has(node) ? 1.9 : 1) * size, colour, form);
  }
  for (const stock of picture.holds ?? []) glyph.replica(pen, spots[stock.node], size, stock, palette);
  for (const { node, items } of picture.waiting ?? []) {
    glyph.waiting(pen, spots[node], (holders.has(node) ? 3.5 : 1.8) * size, size / 2.5, items, palette);
  }
  for (const node of picture.downloading ?? []) glyph.signalBars(pen, shift(spots[node], -3 * size, -3 * size), size);
}

/** @type {(spot: Spot, right: number, down: number) => Spot} */
const shift = ({ x, y }, right, down) => ({ x: x + right, y: y + down });

/**
 * The badges of one node stand in a row, the latest first.
 * @param {Scene} scene
 */
function drawDecisions({ pen, marks, spots, size, places }) {
  /** @type {Map<number, FadingMark[]>} */
  const rows = new Map();
  for (const mark of marks.filter(({ shape }) => glyph.DECISIONS.includes(shape)).reverse()) {
    const row = rows.get(mark.to) ?? [];
    const isRepeat = row.some(({ shape, item }) => shape === mark.shape && item === mark.item);
    if (!isRepeat && row.length < glyph.COLOURED_ITEMS) rows.set(mark.to, [...row, mark]);
  }
  const pitch = 3.5 * size;
  for (const [node, row] of rows) {
    const middle = places.take(spots[node], { gap: 3 * size, width: pitch * row.length, height: pitch, side: "right" });
    row.forEach((mark, i) => {
      pen.globalAlpha = Math.min(1, (2 * mark.left) / mark.life);
      glyph.badge(pen, shift(middle, pitch * (i - (row.length - 1) / 2), 0), size, mark.shape);
    });
  }
  pen.globalAlpha = 1;
}

/** @param {Scene} scene */
function drawRings({ pen, frame, picture, spots, size }) {
  for (const { to } of picture.parties ?? []) glyph.ring(pen, spots[to], 3 * size, glyph.INK, size / 2);
  for (const node of frame.violation?.nodes ?? []) glyph.ring(pen, spots[node], 4.6 * size, glyph.ALARM, size / 2);
  if (frame.selected >= 0) glyph.ring(pen, spots[frame.selected], 3.8 * size, glyph.INK, 2);
}

/**
 * @param {Scene} scene
 * @param {Spot} spot
 * @param {string[]} lines
 * @param {{tall: number, gap: number, colour: string, side: "below" | "above" | "right"}} how
 */
function writeBeside({ pen, places }, spot, lines, { tall, gap, colour, side }) {
  const width = Math.max(...lines.map((line) => glyph.labelWidth(pen, line, tall))) + tall / 2;
  const middle = places.take(spot, { gap, width, height: 1.1 * tall * lines.length, side });
  lines.forEach((line, i) => {
    glyph.label(pen, shift(middle, 0, 1.1 * tall * (i - (lines.length - 1) / 2)), line, tall, colour, true);
  });
}

/**
 * The nodes' names, and the labels that the protocol gives them.
 * @param {Scene} scene
 */
function drawNames(scene) {
  const { setup, frame, picture, spots, size, rem, numbered } = scene;
  const small = Math.min(0.95 * rem, Math.max(0.7 * rem, 2.4 * size));
  const near = picture.looks?.some(({ timer }) => timer) ? 3.1 : 2.5;
  /** @type {(node: number, lines: string[], tall: number, colour: string, side: "below" | "above") => void} */
  const write = (node, lines, tall, colour, side) => {
    // The large texts stand outside a ring.
    writeBeside(scene, spots[node], lines, { tall, gap: (tall > small ? 4.1 : near) * size, colour, side });
  };
  /** @type {(node: number, tall: number) => void} */
  const name = (node, tall) => write(node, [setup.labels[node].slice(0, 24)], tall, glyph.INK, "below");
  const unseen = new Set(picture.absent);
  picture.down?.forEach((node) => unseen.delete(node));
  const named = numbered ? [...spots.keys()].filter((node) => !unseen.has(node)) : (frame.lanes ?? []);
  for (const { to, name: role = "" } of picture.parties ?? []) write(to, [role], rem, glyph.INK, "above");
  if (frame.selected >= 0) name(frame.selected, 1.1 * rem);
  for (const node of named) if (node !== frame.selected) name(node, small);
  for (const { to, name: words = "" } of picture.conditions ?? []) write(to, [words], small, glyph.ALARM, "below");
  for (const { node, label } of picture.looks ?? []) {
    // A line for each part keeps a label narrow.
    if (label) write(node, label.split(", "), small, glyph.PANE_COLOURS[0], "above");
  }
}

/** @param {Scene} scene */
function drawScale({ pen, setup, rem, scale, height }) {
  const metres = roundStep((3 * rem * setup.metres) / scale);
  const [length, from] = [(metres * scale) / setup.metres, { x: 0.6 * rem, y: height - 0.5 * rem }];
  glyph.segment(pen, from, shift(from, length, 0), glyph.SOFT, 2);
  glyph.label(pen, shift(from, length / 2, -0.6 * rem), `${brief(metres)} m`, 0.8 * rem, glyph.SOFT, true);
}
