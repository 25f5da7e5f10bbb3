// The side panel: the lesson, its controls, the selected node and message, and what is followed. Also the
// protocol's tables and a violation, which stand with the charts.

import { Shown, byId, find, make, write } from "./dom.js";
import { PANE_COLOURS } from "./glyphs.js";
import { Knobs } from "./knobs.js";
import { makeTable } from "./table.js";

/** @import { Frame, Picture, Request, Setup } from "./types.js" */

/** @type {(holder: HTMLElement, lines: string[]) => void} */
function appendStory(holder, lines) {
  const list = holder.appendChild(make("div", "", "story")).appendChild(make("ol"));
  list.append(...lines.map((line) => make("li", line)));
}

/** @type {(id: string, options: [value: string, text: string][], chosen: string) => void} */
function offer(id, options, chosen) {
  byId(id).replaceChildren(...options.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

export class Panel {
  #shown = new Shown();

  /**
   * @param {Setup} setup
   * @param {(request: Request) => void} send
   */
  constructor(setup, send) {
    this.setup = setup;
    this.knobs = new Knobs(send);
    const { lesson, lessons, protocols, beside, follows, controls = [] } = setup;
    document.title = `${lesson.title} · driftsim`;
    write(byId("title"), lesson.title);
    write(byId("watch"), lesson.watch);
    byId("try").replaceChildren(...(lesson.try ?? []).map((text) => make("li", text)));
    offer("lessons", lessons.map(({ name, title }) => [name, title]), lesson.name);
    offer("beside", ["", ...(protocols ?? [])].map((name) => [name, name || "nothing"]), beside);
    find("#seed", HTMLInputElement).value = setup.seed;
    byId("beside-label").hidden = !protocols;
    byId("follow").hidden = byId("ask").hidden = !follows;
    write(byId("follow-what"), follows);
    write(byId("followed-what"), follows);
    write(byId("ask"), follows === "query" ? "Ask now" : "Send now");
    for (const element of document.querySelectorAll("[data-control]")) {
      element.toggleAttribute("hidden", !controls.includes(element.getAttribute("data-control") ?? ""));
    }
  }

  /** @param {Frame} frame */
  update(frame) {
    const { pictures } = frame;
    if (!pictures) return;
    this.knobs.update(frame.knobs ?? []);
    byId("controls").hidden = !frame.knobs && !this.setup.controls && !pictures[0].down;
    byId("decision").hidden = !frame.decides;
    write(byId("crowd"), frame.crowd ? "End the flash crowd" : "Start a flash crowd");
    write(byId("split"), pictures[0].apart ? "Heal the partition" : "Split the network");
    byId("off-none").hidden = !pictures[0].down;
    this.#showNode(frame, pictures);
    this.#showStories(frame, pictures);
    this.#showMessage(frame);
    this.#showTables(pictures);
    this.#showViolation(frame);
  }

  /** @param {number} pane */
  #heading(pane) {
    if (this.setup.panes.length === 1) return [];
    const heading = make("strong", this.setup.panes[pane]);
    heading.style.color = PANE_COLOURS[pane];
    return [heading];
  }

  /** @type {(frame: Frame, pictures: Picture[]) => void} */
  #showNode({ selected, lanes }, pictures) {
    byId("inspector").hidden = selected < 0;
    if (this.#shown.changed("selected", selected)) byId("cards").scrollTop = 0;
    if (selected < 0) return;
    write(byId("node-name"), `Node ${this.setup.labels[selected]}`);
    write(byId("switch"), pictures[0].down?.includes(selected) ? "Switch on" : "Switch off");
    write(byId("cut"), pictures[0].apart?.includes(selected) ? "Rejoin" : "Cut off");
    byId("lane").setAttribute("aria-pressed", String(lanes?.includes(selected) ?? false));
    const states = pictures.map(({ node }) => node ?? { facts: [], decision: "", table: undefined });
    if (!this.#shown.changed("node", states)) return;
    byId("node-states").replaceChildren(...states.flatMap(({ facts, decision, table }, pane) => [
      ...this.#heading(pane),
      ...facts.map((fact) => make("p", fact)),
      ...(decision ? [make("p", decision, "decision")] : []),
      ...(table ? [make("strong", table.title), makeTable(table, undefined)] : []),
    ]));
  }

  /** @param {Frame} frame */
  #showMessage({ message }) {
    const card = byId("message");
    card.hidden = !message;
    if (this.#shown.changed("message id", message?.id) && message) byId("cards").scrollTop = 0;
    if (!this.#shown.changed("message", message) || !message) return;
    write(byId("message-title"), message.title);
    write(byId("body"), message.body);
    byId("message-facts").replaceChildren(...message.facts.map((fact) => make("p", fact)));
    byId("tamper").hidden = !message.inFlight;
  }

  /** @param {Picture[]} pictures */
  #showTables(pictures) {
    if (!this.#shown.changed("tables", pictures.map(({ table, down }) => table && [table, down]))) return;
    byId("tables").replaceChildren(...pictures.flatMap(({ table, down }, pane) => {
      if (!table) return [];
      const [figure, caption, holder] = [make("figure"), make("figcaption"), make("div", "", "rows")];
      caption.append(make("strong", table.title), ...this.#heading(pane));
      holder.append(makeTable(table, this.setup.labels, down));
      figure.append(caption, holder);
      return [figure];
    }));
  }

  /** @type {(frame: Frame, pictures: Picture[]) => void} */
  #showStories({ following }, pictures) {
    byId("query").hidden = !following;
    const stories = pictures.map(({ story }) => story ?? ["Here the node holds the item, and asks nobody."]);
    if (!this.#shown.changed("stories", following && stories)) return;
    const holder = byId("stories");
    holder.replaceChildren();
    stories.forEach((story, pane) => {
      holder.append(...this.#heading(pane));
      appendStory(holder, story);
    });
  }

  /** @param {Frame} frame */
  #showViolation({ violation }) {
    byId("violation").hidden = !violation;
    find("main", HTMLElement).classList.toggle("violated", violation !== undefined);
    if (!this.#shown.changed("violation", violation) || !violation) return;
    write(byId("invariant"), violation.title);
    byId("evidence").replaceChildren(make("p", violation.detail));
    if (violation.story) appendStory(byId("evidence"), violation.story);
  }
}
