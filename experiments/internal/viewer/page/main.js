// Joins the player to the views, the buttons and the keys.

import { Address } from "./address.js";
import { ChartView } from "./chart.js";
import { brief, byId, find, write } from "./dom.js";
import { Editor } from "./editor.js";
import { DECISIONS, Palette } from "./glyphs.js";
import { Guide } from "./guide.js";
import { listenToKeys } from "./keyboard.js";
import { Legend } from "./legend.js";
import { MapView } from "./map.js";
import { Panel } from "./panel.js";
import { Player, SPEEDS } from "./player.js";
import { connectToWorker, fetchSite } from "./sandbox.js";
import { fillShareMenu } from "./share.js";
import { connectToServer } from "./socket.js";

/** @import { Answer, Frame, Request, Setup } from "./types.js" */

/** Above these speeds a shape of mark would only flicker. */
const TOP_SPEEDS = new Map(Object.entries({ broadcast: 3, message: 3, lost: 3, collision: 3, frame: 3, reply: 30 }));
const TOP_SPEED_OF_OTHERS = 300;
/** The seconds by which one step fades the marks before it. */
const STEP_AGE = 0.15;
/** After these, what happened on the way is of no interest. */
const JUMPS = ["decision", "follow", "goto", "open", "guide"];
const ZOOMS = [1, 2.5, 6];
const reducesMotion = matchMedia("(prefers-reduced-motion: reduce)").matches;

/** @type {{setup: Setup, maps: MapView[], charts: ChartView[], legend: Legend, panel: Panel, guide: Guide} | undefined} */
export let view;
const site = document.querySelector("meta[name=driftsim-site]") ? fetchSite() : undefined;
export const player = new Player(site ? connectToWorker(site) : connectToServer, show, (reason) => {
  editor?.showProgress("");
  tell(reason, true);
});
export const address = new Address();
export const editor = site && new Editor(site, address, (request) => send(request));
player.progressed = (/** @type {string} */ text) => editor?.showProgress(text);
/** Why the address could not be opened, while the first lesson opens in its place. */
let refusal = "";
let noticeTimer = 0;

const speedInput = find("#speed", HTMLInputElement);
const timeInput = find("#goto", HTMLInputElement);
const lessonSelect = find("#lessons", HTMLSelectElement);
const besideSelect = find("#beside", HTMLSelectElement);
const seedInput = find("#seed", HTMLInputElement);
const resized = new ResizeObserver(redraw);

function redraw() {
  for (const part of view ? [...view.maps, ...view.charts, view.legend] : []) part.draw();
}

/** @param {Request} request */
const send = (request) => player.send(request);

/** @param {Request} request */
function pauseAnd(request) {
  player.playing = false;
  send(request);
}

/**
 * @param {string} wanted the engine's fields of an address
 * @param {string | null} [code] its code, if it is a link
 */
function open(wanted, code = null) {
  if (editor) editor.open(wanted, code).catch((error) => tell(`The lesson cannot be loaded: ${error}`, true));
  else send({ do: "open", address: wanted });
}

/** @type {(text: string, lasting: boolean) => void} */
function tell(text, lasting) {
  const notice = byId("notice");
  clearTimeout(noticeTimer);
  write(notice, text);
  notice.hidden = !text;
  if (text && !lasting) noticeTimer = setTimeout(() => (notice.hidden = true), 7000);
}

/** @param {Setup} setup */
function build(setup) {
  const isRestart = view?.setup.lesson.name === setup.lesson.name;
  const numbered = isRestart ? (view?.maps[0].numbered ?? false) : setup.lesson.numbers;
  const maps = setup.panes.map((_, index) => new MapView(setup, index, send));
  find("main", HTMLElement).classList.toggle("pair", maps.length > 1);
  document.body.classList.remove("empty");
  byId("panes").replaceChildren(...maps.map(({ figure }) => figure));
  byId("charts").replaceChildren();
  const [legend, panel, guide] = [new Legend(setup, send), new Panel(setup, send), new Guide(setup, pauseAnd, actions.play)];
  view = { setup, maps, charts: [], legend, panel, guide };
  resized.disconnect();
  for (const canvas of maps.flatMap((map) => [map.canvas, map.diagram])) resized.observe(canvas);
  number(numbered);
  [address.run, address.moment] = [setup.address, ""];
  tell(refusal, false);
  refusal = "";
  if (setup.paused) player.playing = false;
  // New code is there to be watched.
  else if (document.body.classList.contains("coding")) player.playing = !reducesMotion;
  if (isRestart) return;
  setSpeed(SPEEDS.findIndex((speed) => speed >= setup.lesson.speed));
  player.playing = !setup.paused && !reducesMotion;
}

/**
 * A protocol may start a chart at any time, so each frame lists them all.
 * @type {(frame: Frame, setup: Setup, charts: ChartView[]) => void}
 */
function addCharts(frame, setup, charts) {
  for (const described of frame.charts?.slice(charts.length) ?? []) {
    const chart = new ChartView(described, setup, (seconds) => pauseAnd({ do: "goto", value: seconds.toFixed(6) }));
    charts.push(chart);
    byId("charts").append(chart.figure);
    resized.observe(chart.canvas);
  }
  find("main", HTMLElement).classList.toggle("chartless", charts.length === 0);
}

/** @type {(answer: Answer, verb: string, played: number) => void} */
function show(answer, verb, played) {
  editor?.notice(answer, verb);
  const { setup, frame, notice } = answer;
  if (setup) build(setup);
  if (!view && notice && !refusal) {
    refusal = notice;
    open("");
  }
  if (notice) tell(notice, !frame || notice.includes("\n"));
  if (!view || !frame) return;

  const palette = new Palette(frame.kinds ?? [], view.setup.items);
  const closeUp = !player.playing || player.speed < 1;
  const aged = JUMPS.includes(verb) || verb === "back" ? Infinity : verb === "step" ? STEP_AGE : played;
  addCharts(frame, view.setup, view.charts);
  view.panel.update(frame);
  view.guide.update(frame);
  view.legend.update(frame, palette, (shape) => (shape === "flight" ? closeUp : !player.playing || isNews("advance", shape)));
  for (const map of view.maps) map.update(frame, palette, { aged, shows: (shape) => isNews(verb, shape), closeUp });
  for (const chart of view.charts) chart.update(frame);
  showClock(frame, closeUp);
  address.moment = frame.whereabouts || address.moment;
  if (!player.moving) address.update();
}

/**
 * Whether the marks of a shape, in the answer to a verb, are worth drawing.
 * @type {(verb: string, shape: string) => boolean}
 */
function isNews(verb, shape) {
  if (JUMPS.includes(verb)) return ["decision", "guide"].includes(verb) && DECISIONS.includes(shape);
  return verb !== "advance" || player.speed <= (TOP_SPEEDS.get(shape) ?? TOP_SPEED_OF_OTHERS);
}

/** @type {(frame: Frame, closeUp: boolean) => void} */
function showClock({ time, ended }, closeUp) {
  const ticks = Math.floor(time * 1e4 + 1e-6);
  /** @type {(unit: number, base: number, digits: number) => string} */
  const part = (unit, base, digits) => String(Math.floor(ticks / unit) % base).padStart(digits, "0");
  const clock = `${part(3600e4, Infinity, 1)}:${part(60e4, 60, 2)}:${part(1e4, 60, 2)}`;
  write(byId("clock"), closeUp ? `${clock}.${part(1, 1e4, 4)}` : clock);
  write(byId("play"), player.moving ? "Pause" : "Play");
  for (const id of ["play", "step", "decision", "follow"]) find(`#${id}`, HTMLButtonElement).disabled = ended;
}

/** @param {number} index into SPEEDS */
function setSpeed(index) {
  speedInput.max = String(SPEEDS.length - 1);
  speedInput.value = String(index);
  player.speed = SPEEDS[speedInput.valueAsNumber];
  const text = player.speed === Infinity ? "flat out" : `${brief(player.speed)}×`;
  write(byId("speed-text"), text);
  speedInput.setAttribute("aria-valuetext", text);
}

/** @param {boolean} numbered */
function number(numbered) {
  byId("numbers").setAttribute("aria-pressed", String(numbered));
  for (const map of view?.maps ?? []) map.numbered = numbered;
  redraw();
}

function zoom() {
  for (const map of view?.maps ?? []) map.zoom = ZOOMS[(ZOOMS.indexOf(map.zoom) + 1) % ZOOMS.length];
  redraw();
}

/** Lays the page out as its own fields of the address say. */
function arrange() {
  const { own } = address;
  document.body.classList.toggle("presenting", own.has("present"));
  document.body.classList.toggle("embedded", own.has("view"));
  Object.assign(document.body.dataset, { view: own.get("view") ?? "", pane: own.get("pane") ?? "" });
  address.update();
  redraw();
}

function togglePresenting() {
  const begins = !address.own.has("present");
  if (begins) address.own.set("present", "1");
  else address.own.delete("present");
  arrange();
  // A browser may refuse, and the presentation then fills the window.
  if (begins) document.documentElement.requestFullscreen?.().catch(() => {});
  else if (document.fullscreenElement) document.exitFullscreen();
}

function nextMessage() {
  const ids = view?.maps.flatMap(({ envelopes }) => envelopes.map(({ id }) => id)) ?? [];
  const current = ids.indexOf(view?.maps[0].shown?.frame.message?.id ?? "");
  if (ids.length > 0) pauseAnd({ do: "read", message: ids[(current + 1) % ids.length] });
}

/** @type {Record<string, () => void>} by the id of its button */
const actions = {
  play: () => player.play(!player.moving),
  restart: () => open(address.run),
  present: togglePresenting,
  stop: () => player.stop(),
  "stop-check": () => player.stop(),
  leave: togglePresenting,
  next: () => view?.guide.next(),
  previous: () => view?.guide.previous(),
  share: () => fillShareMenu(address, view?.maps ?? []),
  unread: () => send({ do: "read" }),
  numbers: () => number(!view?.maps[0].numbered),
  zoom,
  unfollow: () => send({ do: "unfollow" }),
  deselect: () => send({ do: "select", node: -1 }),
  lane: () => send({ do: "lane" }),
  crowd: () => send({ do: "crowd" }),
  switch: () => send({ do: "switch", value: "selected" }),
  split: () => send({ do: "partition", value: "halves" }),
  cut: () => send({ do: "partition", value: "selected" }),
};
for (const verb of ["back", "step", "decision", "follow", "ask"]) actions[verb] = () => pauseAnd({ do: verb });
for (const verb of ["drop", "delay", "duplicate"]) {
  actions[verb] = () => pauseAnd({ do: verb, value: verb === "drop" ? "" : find("#wait", HTMLInputElement).value });
}
for (const value of ["some", "replicas", "none"]) actions[`off-${value}`] = () => send({ do: "switch", value });
for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);

speedInput.addEventListener("input", () => setSpeed(speedInput.valueAsNumber));
timeInput.addEventListener("change", () => {
  if (timeInput.value.trim()) pauseAnd({ do: "goto", value: timeInput.value });
  timeInput.value = "";
});
lessonSelect.addEventListener("change", () => open(encodeURIComponent(lessonSelect.value)));
besideSelect.addEventListener("change", () => open(address.runWith({ beside: besideSelect.value })));
seedInput.addEventListener("change", () => open(address.runWith({ seed: seedInput.value.trim() })));
listenToKeys({
  arrow: (direction, shifted) => view?.maps[0][shifted ? "moveToward" : "selectToward"](direction),
  faster: (notches) => setSpeed(speedInput.valueAsNumber + notches),
  turn: (forward) => actions[forward ? "next" : "previous"](),
  play: actions.play,
  nextMessage,
  escape() {
    actions.unread();
    actions.unfollow();
    actions.deselect();
    tell("", false);
  },
});

setInterval(() => (byId("stall").hidden = !view || !player.stalled), 500);

function openAddress() {
  open(address.read(), address.own.get("code"));
  arrange();
}
addEventListener("hashchange", openAddress);
openAddress();
