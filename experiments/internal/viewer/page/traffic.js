// Paints the messages that are in flight on the map.

import * as glyph from "./glyphs.js";

/** @import { Scene } from "./scene.js" */
/** @import { Spot, Target } from "./types.js" */

/** Beyond this many, envelopes are small and have no names. */
const MOST_NAMED = 24;
/** Beyond this many, a broadcast has one envelope, and not one for each receiver. */
const MOST_COPIES = 60;

/**
 * The arrows of large messages, which grow as they arrive.
 * @param {Scene} scene
 */
export function drawTransfers({ pen, frame, picture, spots, size, palette }) {
  for (const transfer of picture.transfers?.filter(({ large }) => large) ?? []) {
    const [from, to] = [spots[transfer.from], spots[transfer.to]];
    pen.globalAlpha = 0.3;
    glyph.passage(pen, transfer, from, to, size, 2.2 * size, palette);
    pen.globalAlpha = frame.following ? 0.6 : 1;
    glyph.passage(pen, transfer, from, glyph.between(from, to, transfer.done), size, 0, palette);
  }
  pen.globalAlpha = 1;
}

/**
 * An envelope for each message and receiver. It keeps to the right of its link, so that it passes one coming the other way.
 * @param {Scene} scene
 * @returns {(Target & {at: Spot, text: string, colour: string})[]} with a text for the first of each sender and kind
 */
export function drawEnvelopes({ pen, frame, picture, spots, size, rem, palette, places, closeUp }) {
  const all = closeUp ? (picture.transfers ?? []).filter(({ aside }) => !aside) : [];
  // The copies of a broadcast follow each other, and their ids differ in the last part alone.
  const messageOf = (/** @type {number} */ i) => all[i]?.id.replace(/\d+$/, "");
  const flying = all.length > MOST_COPIES ? all.filter((_, i) => messageOf(i) !== messageOf(i - 1)) : all;
  const isCrowded = all.length > MOST_NAMED;
  const half = isCrowded ? Math.max(3, Math.min(0.4 * rem, 1.3 * size)) : 0.55 * rem;
  for (const { from, to, name = "", large } of flying) {
    pen.setLineDash([half / 2, half / 2]);
    if (!large) glyph.arrow(pen, spots[from], spots[to], palette.kind(name), isCrowded ? 1 : 1.5, 2.4 * size);
    pen.setLineDash([]);
  }
  /** @type {Map<string, number>} */
  const onLink = new Map();
  const named = new Set();
  return flying.map(({ id, from, to, name = "", shape, item, done, fate }) => {
    const [start, end, rank] = [spots[from], spots[to], onLink.get(`${from} ${to}`) ?? 0];
    onLink.set(`${from} ${to}`, rank + 1);
    const aside = ((0.5 + 1.3 * Math.min(rank, 3)) * half) / (Math.hypot(end.x - start.x, end.y - start.y) || 1);
    const middle = glyph.between(start, end, done);
    const at = { x: middle.x - (end.y - start.y) * aside, y: middle.y + (end.x - start.x) * aside };
    const colour = shape === "reply" ? palette.item(item) : palette.kind(name);
    glyph.envelope(pen, at, half, colour, fate);
    if (id === frame.message?.id) glyph.ring(pen, at, 1.7 * half, glyph.INK, 2);
    places.reserve(at, half);
    const text = fate ?? (isCrowded || named.has(`${from} ${name}`) ? "" : name);
    if (!fate) named.add(`${from} ${name}`);
    return { id, from: at, to: at, reach: 1.5 * half, at, text, colour };
  });
}
