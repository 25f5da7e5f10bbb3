// The bar with a lesson's guided steps, and what a clicker's two keys do.

import { byId, find, write } from "./dom.js";

/** @import { Frame, Request, Setup } from "./types.js" */

export class Guide {
  #step = 0;

  /**
   * @param {Setup} setup
   * @param {(request: Request) => void} send pauses, and sends
   * @param {() => void} play plays, or pauses
   */
  constructor({ lesson }, send, play) {
    this.play = play;
    this.lesson = lesson;
    this.steps = lesson.steps ?? [];
    this.send = send;
    byId("guide").classList.toggle("stepless", this.steps.length === 0);
  }

  /** @param {Frame} frame */
  update({ step, seeking }) {
    if (seeking) return;
    this.#step = step;
    const { steps, lesson } = this;
    const invitation = steps.length > 0 ? `Next goes through this lesson in ${steps.length} steps.` : "Next goes from event to event.";
    write(byId("say"), steps[step - 1]?.say ?? `${lesson.title}. ${invitation}`);
    write(byId("step-count"), step > 0 ? `${step} of ${steps.length}` : "");
    find("#previous", HTMLButtonElement).disabled = step === 0 && steps.length > 0;
  }

  /** After the last step it plays on. In a lesson without steps it goes by single events. */
  next() {
    if (this.steps.length === 0) this.send({ do: "step" });
    else if (this.#step < this.steps.length) this.send({ do: "guide", step: ++this.#step });
    else this.play();
  }

  previous() {
    this.#step = Math.max(0, this.#step - 1);
    this.send(this.steps.length === 0 ? { do: "back" } : { do: "guide", step: this.#step });
  }
}
