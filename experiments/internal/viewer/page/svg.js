// A pen that draws into an SVG document, so that whatever is painted on a canvas can be saved.

/** @import { Pen } from "./glyphs.js" */

const NAMESPACE = "http://www.w3.org/2000/svg";
const ANCHORS = new Map([["center", "middle"], ["right", "end"]]);

/** @param {number} value */
const short = (value) => String(Math.round(100 * value) / 100);

/** @type {(parent: Element, tag: string, attributes: Record<string, string | number>) => Element} */
function add(parent, tag, attributes) {
  const element = parent.appendChild(document.createElementNS(NAMESPACE, tag));
  for (const [name, value] of Object.entries(attributes)) {
    element.setAttribute(name, typeof value === "number" ? short(value) : value);
  }
  return element;
}

/** @implements {Pen} */
export class SvgPen {
  /** @type {Pen["fillStyle"]} */ fillStyle = "#000";
  /** @type {Pen["strokeStyle"]} */ strokeStyle = "#000";
  /** @type {Pen["lineCap"]} */ lineCap = "round";
  /** @type {Pen["textAlign"]} */ textAlign = "left";
  /** @type {Pen["textBaseline"]} */ textBaseline = "middle";
  lineWidth = 1;
  globalAlpha = 1;
  font = "10px sans-serif";

  #root = document.createElementNS(NAMESPACE, "svg");
  /** @type {Element} what is drawn into, which is clipped or the root */
  #group = this.#root;
  /** @type {number[]} */
  #dashes = [];
  /** @type {[Element, number[]][]} */
  #saved = [];
  #path = "";
  #measurer;

  /**
   * @param {number} width
   * @param {number} height
   * @param {CanvasRenderingContext2D} measurer measures texts, and reads colours
   */
  constructor(width, height, measurer) {
    this.#measurer = measurer;
    for (const [name, value] of Object.entries({ width, height, viewBox: `0 0 ${width} ${height}`, "stroke-linejoin": "round" })) {
      this.#root.setAttribute(name, String(value));
    }
    add(this.#root, "rect", { width, height, fill: "#fff" });
  }

  toString() {
    return new XMLSerializer().serializeToString(this.#root);
  }

  /**
   * A protocol's colour may be any text, so a canvas reduces it to a plain colour and an opacity.
   * @type {(role: "fill" | "stroke", style: Pen["fillStyle"]) => Record<string, string | number>}
   */
  #paint(role, style) {
    this.#measurer.fillStyle = "#66737f";
    this.#measurer.fillStyle = style;
    const colour = String(this.#measurer.fillStyle);
    const [, channels, alpha = "1"] = /^rgba\((.*), ([\d.]+)\)$/.exec(colour) ?? [];
    const opacity = this.globalAlpha * Number(alpha);
    return { [role]: channels ? `rgb(${channels})` : colour, ...(opacity < 1 && { [`${role}-opacity`]: opacity }) };
  }

  beginPath() {
    this.#path = "";
  }

  closePath() {
    this.#path += "Z";
  }

  /** @type {Pen["moveTo"]} */
  moveTo(x, y) {
    this.#path += `M${short(x)} ${short(y)}`;
  }

  /** @type {Pen["lineTo"]} */
  lineTo(x, y) {
    this.#path += `${this.#path ? "L" : "M"}${short(x)} ${short(y)}`;
  }

  /** @type {Pen["arc"]} */
  arc(x, y, radius, from, to) {
    this.lineTo(x + radius * Math.cos(from), y + radius * Math.sin(from));
    // One arc of SVG cannot be a whole circle.
    for (const angle of [(from + to) / 2, to]) {
      const end = `${short(x + radius * Math.cos(angle))} ${short(y + radius * Math.sin(angle))}`;
      this.#path += `A${short(radius)} ${short(radius)} 0 0 1 ${end}`;
    }
  }

  /** @type {Pen["rect"]} */
  rect(x, y, width, height) {
    this.moveTo(x, y);
    this.#path += `h${short(width)}v${short(height)}h${short(-width)}Z`;
  }

  fill() {
    add(this.#group, "path", { d: this.#path, ...this.#paint("fill", this.fillStyle) });
  }

  stroke() {
    add(this.#group, "path", {
      d: this.#path, fill: "none", ...this.#paint("stroke", this.strokeStyle), "stroke-width": this.lineWidth,
      "stroke-linecap": this.lineCap, ...(this.#dashes.length > 0 && { "stroke-dasharray": this.#dashes.map(short).join(" ") }),
    });
  }

  /** @type {Pen["fillRect"]} */
  fillRect(x, y, width, height) {
    add(this.#group, "rect", { x, y, width, height, ...this.#paint("fill", this.fillStyle) });
  }

  /** @param {Iterable<number>} dashes */
  setLineDash(dashes) {
    this.#dashes = [...dashes];
  }

  /** @type {(text: string, x: number, y: number, paint: Record<string, string | number>) => void} */
  #write(text, x, y, paint) {
    const [, weight = "400", size] = /^(?:(\d+) )?([\d.]+)px/.exec(this.font) ?? [];
    const element = add(this.#group, "text", {
      x, y: y + 0.35 * Number(size), "font-size": Number(size), "font-weight": weight, "font-family": "system-ui, sans-serif",
      "text-anchor": ANCHORS.get(this.textAlign) ?? "start", ...paint,
    });
    // XML has no way to write most control characters.
    element.textContent = text.replace(/\p{Cc}/gu, " ");
  }

  /** @type {Pen["fillText"]} */
  fillText(text, x, y) {
    this.#write(text, x, y, this.#paint("fill", this.fillStyle));
  }

  /** @type {Pen["strokeText"]} */
  strokeText(text, x, y) {
    this.#write(text, x, y, { fill: "none", ...this.#paint("stroke", this.strokeStyle), "stroke-width": this.lineWidth });
  }

  /** @param {string} text */
  measureText(text) {
    this.#measurer.font = this.font;
    return this.#measurer.measureText(text);
  }

  save() {
    this.#saved.push([this.#group, this.#dashes]);
  }

  restore() {
    [this.#group, this.#dashes] = this.#saved.pop() ?? [this.#root, []];
  }

  clip() {
    const id = `clip${this.#root.querySelectorAll("clipPath").length}`;
    add(add(this.#root, "clipPath", { id }), "path", { d: this.#path });
    this.#group = add(this.#group, "g", { "clip-path": `url(#${id})` });
  }
}
