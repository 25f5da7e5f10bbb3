// Text reaches the page through textContent only, so labels and reasons are never read as markup.

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, type, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page lacks ${selector}`);
  return found;
}

/** @param {string} id */
export const byId = (id) => find(`#${id}`, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 */
export function make(tag, text = "", className = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  element.className = className;
  return element;
}

/**
 * Leaves unchanged text alone, which spares the layout and keeps a selection.
 * @param {Element} element
 * @param {string} text
 */
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @param {string} id of a template that holds a figure */
export function newFigure(id) {
  return find("figure", HTMLElement, document.importNode(find(`#${id}`, HTMLTemplateElement).content, true));
}

/**
 * Something to draw on. Its lengths are in CSS pixels.
 * @typedef {{pen: import("./glyphs.js").Pen, width: number, height: number, rem: number}} Surface
 */

/** @param {HTMLCanvasElement} canvas */
export function surfaceOf(canvas) {
  const pen = canvas.getContext("2d");
  if (!pen) throw new Error("this browser cannot draw on a canvas");
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  return { pen, width: canvas.clientWidth, height: canvas.clientHeight, rem };
}

/**
 * Clears a canvas and fits its pixels to the screen's.
 * @param {HTMLCanvasElement} canvas
 */
export function freshCanvas(canvas) {
  const surface = surfaceOf(canvas);
  const { pen, width, height } = surface;
  const [across, down] = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, width, height);
  pen.lineCap = pen.lineJoin = "round";
  return surface;
}

/**
 * The smallest of 1, 2 and 5 times a power of ten that is at least a number.
 * @param {number} least
 */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return power * ([1, 2, 5].find((digit) => digit * power >= least) ?? 10);
}

/** @param {number} value */
export const brief = (value, digits = 4) => String(Number(value.toPrecision(digits)));

/** Remembers what the parts of a view last showed, so that each is rebuilt only on a change. */
export class Shown {
  /** @type {Map<string, string>} */
  #contents = new Map();

  /** @type {(part: string, content: unknown) => boolean} */
  changed(part, content) {
    const text = JSON.stringify(content) ?? "";
    const changed = this.#contents.get(part) !== text;
    this.#contents.set(part, text);
    return changed;
  }
}
