// A live line chart over simulated time.

import { brief, find, freshCanvas, make, newFigure, roundStep, write } from "./dom.js";
import { INK, PANE_COLOURS, SOFT, itemColour, label, labelWidth, segment, stroke, triangle } from "./glyphs.js";

/** @import { Change, Chart, Frame, Line, Point, Setup } from "./types.js" */
/** @import { Pen } from "./glyphs.js" */
/** @typedef {Line & {colour: string, points: Point[], present?: Point, reading?: HTMLElement}} Series */
/** @typedef {{left: number, right: number, top: number, bottom: number}} Box */
/** @typedef {{pen: Pen, rem: number, box: Box, x: (time: number) => number, y: (value: number) => number}} Axes */

/** The history kept of each line. */
const MOST_POINTS = 1500;
const TIME_STEPS = [1, 2, 5, 10, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200];
/** A value this many times the usual ones is a spike. The axis then ends at HEADROOM times the usual. */
const SPIKE = 5;
const HEADROOM = 2;
const CHANGE = "#a35c00";

/** @type {(seconds: number, step: number) => string} */
function timeLabel(seconds, step) {
  if (seconds === 0) return "0";
  if (step >= 3600) return `${brief(seconds / 3600)} h`;
  return step >= 60 ? `${brief(seconds / 60)} min` : `${brief(seconds)} s`;
}

/** @param {number} value */
function tickLabel(value) {
  if (Math.abs(value) >= 1e6) return `${brief(value / 1e6)}M`;
  return Math.abs(value) >= 1e4 ? `${brief(value / 1e3)}k` : brief(value);
}

/**
 * Three digits, or all of the whole part, so that a count is not shown as another.
 * @param {number} value
 */
const reading = (value) => (Math.abs(value) >= 100 ? String(Math.round(value)) : brief(value, 3));

/**
 * How far from zero the axis must reach. It leaves out spikes that would flatten the later half.
 * @param {number[][]} lines the defined values of each, in order of time
 */
function reach(lines) {
  const usualOf = (/** @type {number[]} */ values) => {
    const later = values.slice(values.length >> 1).sort((a, b) => a - b);
    return Math.max(later[Math.floor(0.9 * later.length)] ?? 0, values.at(-1) ?? 0);
  };
  const highest = Math.max(0, ...lines.flat());
  const usual = Math.max(0, ...lines.map(usualOf));
  return usual > 0 && highest > SPIKE * usual ? HEADROOM * usual : highest;
}

/**
 * A line's samples, and its value now.
 * @param {Series} line
 */
const drawn = ({ points, present }) => (present ? [...points, present] : points);

export class ChartView {
  /** @type {Series[]} */
  lines = [];
  /** @type {Change[]} those up to now */
  changes = [];
  /** The ends of the axis of values. */
  span = { low: 0, high: 1 };
  #timeAt = (/** @type {number} */ _pixel) => 0;
  #now = 0;
  /** Whether the picture lags behind the points, as it does during a jump. */
  #outdated = false;

  /**
   * @param {Chart} chart
   * @param {Setup} setup
   * @param {(seconds: number) => void} jump
   */
  constructor(chart, setup, jump) {
    this.title = chart.title;
    this.end = setup.end;
    this.figure = newFigure("chart");
    this.canvas = find("canvas", HTMLCanvasElement, this.figure);
    this.canvas.addEventListener("click", ({ offsetX }) => jump(Math.max(0, this.#timeAt(offsetX))));
    write(find("strong", HTMLElement, this.figure), chart.title);
    const coloured = chart.lines.some((line) => line.series > 0);
    for (const line of chart.lines) {
      const own = line.series >= 0 ? itemColour(line.series) : PANE_COLOURS[line.pane];
      this.#addLine({ ...line, colour: line.dashed && !coloured ? INK : own, points: [] });
    }
  }

  /** @param {Series} line */
  #addLine(line) {
    const inKey = line.dashed && this.lines.some(({ name }) => name === line.name);
    this.lines.push(line);
    if (inKey) return;
    const entry = make("span", line.name && !line.dashed ? `${line.name}:` : line.name, line.dashed ? "dashed" : "");
    entry.style.setProperty("--line", line.dashed ? INK : line.colour);
    if (!line.dashed) entry.append((line.reading = make("b")));
    find(".key", HTMLElement, this.figure).append(entry);
  }

  /** @param {Frame} frame */
  update({ points = [], present = [], changes = [], time, seeking }) {
    const past = changes.filter((change) => change.time <= time);
    let changed = past.length !== this.changes.length || past.at(-1)?.text !== this.changes.at(-1)?.text;
    this.changes = past;
    this.#now = time;
    for (const line of this.lines) {
      const own = points.filter((point) => point.line === line.id);
      // A replay sends its points again, and what lies beyond its end has not happened.
      const stale = (/** @type {Point} */ point) => point.time >= own[0]?.time || (!seeking && point.time > time);
      const kept = line.points.filter((point) => !stale(point));
      changed ||= own.length > 0 || kept.length < line.points.length;
      const now = present.find((point) => point.line === line.id);
      changed ||= now?.value !== line.present?.value || now?.time !== line.present?.time;
      line.present = now;
      line.points = kept.concat(own).slice(-MOST_POINTS);
    }
    this.#outdated ||= changed;
    if (seeking || !this.#outdated) return;
    this.#outdated = false;
    const latest = (/** @type {Series} */ line) => {
      const value = drawn(line).at(-1)?.value ?? null;
      return value === null ? "–" : reading(value);
    };
    for (const line of this.lines) if (line.reading) write(line.reading, latest(line));
    const readings = this.lines.map((line) => `${line.name} ${latest(line)}`);
    this.canvas.setAttribute("aria-label", `${this.title}: ${readings.join(", ")}`);
    this.draw();
  }

  draw() {
    const { pen, width, height, rem } = freshCanvas(this.canvas);
    const box = { left: 2.9 * rem, right: width - 1.9 * rem, top: 0.6 * rem, bottom: height - 1.4 * rem };
    if (box.right <= box.left || box.bottom <= box.top) return;
    const start = Math.max(0, ...this.lines.map(({ points }) => (points.length === MOST_POINTS ? points[0].time : 0)));
    pen.font = `${0.82 * rem}px system-ui, sans-serif`;
    pen.fillStyle = SOFT;
    pen.textBaseline = "middle";
    const axes = { pen, rem, box, y: this.#drawValueAxis(pen, rem, box), x: this.#drawTimeAxis(pen, rem, box, start) };
    for (const line of this.lines) this.#drawLine(axes, line, start);
    this.#drawChanges(axes, start);
  }

  /** @type {(pen: Pen, rem: number, box: Box) => Axes["y"]} */
  #drawValueAxis(pen, rem, box) {
    const values = this.lines.map((line) => drawn(line).flatMap(({ value }) => value ?? []));
    const below = reach(values.map((line) => line.map((value) => -value)));
    const above = reach(values) || (below ? 0 : 1);
    const step = roundStep((above + below) / Math.max(2, Math.min(5, (box.bottom - box.top) / (1.5 * rem))));
    const [first, last] = [-Math.ceil(below / step), Math.ceil(above / step)];
    this.span = { low: first * step, high: last * step };
    /** @type {Axes["y"]} */
    const y = (value) => box.bottom - ((value / step - first) / (last - first)) * (box.bottom - box.top);
    pen.textAlign = "right";
    for (let tick = first; tick <= last; tick++) {
      const level = y(tick * step);
      segment(pen, { x: box.left, y: level }, { x: box.right, y: level }, tick === 0 ? SOFT : "#e4e8ec", 1);
      pen.fillText(tickLabel(tick * step), box.left - 0.4 * rem, level, box.left - 0.5 * rem);
    }
    return y;
  }

  /** @type {(pen: Pen, rem: number, box: Box, start: number) => Axes["x"]} */
  #drawTimeAxis(pen, rem, box, start) {
    const width = box.right - box.left;
    const least = Math.max(this.#now - start, Math.min(1, this.end)) / Math.max(2, width / (5 * rem));
    const usual = least < 1 ? roundStep(least) : TIME_STEPS.find((seconds) => seconds >= least);
    const step = usual ?? 3600 * roundStep(least / 3600);
    const stop = Math.min(this.end, (Math.floor(this.#now / step) + 1) * step);
    this.#timeAt = (pixel) => start + ((pixel - box.left) / width) * (stop - start);
    /** @type {Axes["x"]} */
    const x = (time) => box.left + ((time - start) / (stop - start)) * width;
    pen.textAlign = "center";
    for (let time = Math.ceil(start / step) * step; time <= stop * 1.0001; time += step) {
      pen.fillText(timeLabel(time, step), x(time), box.bottom + 0.75 * rem);
    }
    return x;
  }

  /**
   * A line at each change. The later ones get their words first.
   * @type {(axes: Axes, start: number) => void}
   */
  #drawChanges({ pen, rem, box, x }, start) {
    const takenFrom = [Infinity, Infinity];
    for (const { time, text } of this.changes.filter((change) => change.time >= start).reverse()) {
      pen.setLineDash([rem / 4, rem / 4]);
      segment(pen, { x: x(time), y: box.top }, { x: x(time), y: box.bottom }, CHANGE, 1);
      pen.setLineDash([]);
      const half = labelWidth(pen, text, 0.75 * rem) / 2 + rem / 5;
      const middle = x(time) + (x(time) + 2 * half > box.right + 1.8 * rem ? -half : half);
      const row = takenFrom.findIndex((taken) => middle + half < taken);
      if (row < 0) continue;
      takenFrom[row] = middle - half;
      label(pen, { x: middle, y: box.bottom - (0.6 + 0.9 * row) * rem }, text, 0.75 * rem, CHANGE, true);
    }
  }

  /** @type {(axes: Axes, line: Series, start: number) => void} */
  #drawLine({ pen, rem, box, x, y }, line, start) {
    const { colour, dashed } = line;
    pen.save();
    pen.beginPath();
    pen.rect(0, box.top - 2, box.right + rem, box.bottom - box.top + 4);
    pen.clip();
    pen.beginPath();
    let joined = false;
    let peak = { time: 0, value: this.span.high };
    for (const { time, value } of drawn(line)) {
      if (value !== null && time >= start) {
        // A point without neighbours needs a length to be seen.
        if (!joined) pen.moveTo(x(time) - 0.5, y(value));
        pen.lineTo(x(time), y(value));
        if (value > peak.value) peak = { time, value };
      }
      joined = value !== null && time >= start;
    }
    pen.setLineDash(dashed ? [rem / 8, rem / 3.2] : []);
    stroke(pen, colour, rem / 7);
    pen.restore();
    if (peak.value <= this.span.high) return;
    // What the axis leaves out is given as a number.
    triangle(pen, { x: x(peak.time), y: box.top - 0.55 * rem }, { x: x(peak.time), y: box.top }, colour);
    const at = { x: x(peak.time) + 2.6 * rem, y: box.top + 0.4 * rem };
    label(pen, at, `peak ${reading(peak.value)}`, 0.75 * rem, colour, true);
  }
}
