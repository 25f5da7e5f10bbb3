// Finds room on the map for the texts and badges that belong to nodes.

/** @import { Spot } from "./types.js" */
/** @typedef {Spot & {width: number, height: number}} Box its x and y are its middle */

/** Among more nodes than this there is no room to find, and the search would be slow. */
const MOST_NODES = 60;
/** The sides of a node, from below it to above it. */
const SIDES = [[0, 1], [1, 0], [-1, 0], [0.8, 0.8], [-0.8, 0.8], [0.8, -0.8], [-0.8, -0.8], [0, -1]];

/** @type {(a: Box, b: Box) => number} */
function overlap(a, b) {
  /** @type {(distance: number, one: number, other: number) => number} */
  const shared = (distance, one, other) => Math.max(0, Math.min((one + other) / 2 - Math.abs(distance), one, other));
  return shared(a.x - b.x, a.width, b.width) * shared(a.y - b.y, a.height, b.height);
}

export class Places {
  /** @type {Box[] | undefined} the nodes, and the texts so far */
  #taken;
  #canvas;

  /**
   * @param {Spot[]} spots of the nodes
   * @param {number} radius of a node
   * @param {{width: number, height: number}} canvas
   */
  constructor(spots, radius, { width, height }) {
    this.#canvas = { x: width / 2, y: height / 2, width, height };
    if (spots.length > MOST_NODES) return;
    this.#taken = spots.map((spot) => ({ ...spot, width: 2 * radius, height: 2 * radius }));
  }

  /**
   * Keeps texts off something that is drawn.
   * @type {(spot: Spot, radius: number) => void}
   */
  reserve(spot, radius) {
    this.#taken?.push({ ...spot, width: 2 * radius, height: 2 * radius });
  }

  /**
   * Takes the side of a node on which a text covers least, and returns the text's middle.
   * @param {Spot} node
   * @param {{gap: number, width: number, height: number, side: "below" | "above" | "right"}} text and the side that it prefers
   * @returns {Spot}
   */
  take(node, { gap, width, height, side }) {
    const down = side === "below" ? 1 : -1;
    const boxes = (side === "right" ? [...SIDES.slice(1), SIDES[0]] : SIDES).map(([x, y]) => (
      { x: node.x + x * (gap + width / 2), y: node.y + down * y * (gap + height / 2), width, height }));
    const taken = this.#taken;
    if (!taken) return boxes[0];
    const outside = (/** @type {Box} */ box) => box.width * box.height - overlap(box, this.#canvas);
    const covered = boxes.map((box) => Math.round(outside(box)) + taken.reduce((sum, other) => sum + overlap(box, other), 0));
    const best = boxes[covered.indexOf(Math.min(...covered))];
    taken.push(best);
    return best;
  }
}
