// Drives the run. One request is out at a time, so the engine never gets ahead of the page.

/** @import { Answer, Connect, Connection, Request } from "./types.js" */

/** Simulated seconds per second. */
export const SPEEDS = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, Infinity];

const SHORTEST_FRAME = 0.03;
/** A tab that was hidden or held up goes on where it was, and does not catch up. */
const LONGEST_FRAME = 0.25;
/** In slow motion, this many seconds of play with no event skip to the next; longer during a transfer. */
const SILENCE = 0.8;
const TRANSFER_SILENCE = 3;
/** After this many seconds without an answer, the user is told. */
const STALL = 5;
/** A key that is held down must not leave a queue of these behind. */
const UNQUEUED = ["step", "back"];
/** These leave a jump that is under way alone, and wait for its end. All others call it off. */
const PATIENT = ["select", "filter", "lane", "unfollow", "read"];
/** These run again to where the page stood, or nearly. A step waits for that. */
const REPLAYS = ["back", "drop", "delay", "duplicate"];

export class Player {
  playing = false;
  speed = 1;
  /** @type {(text: string) => void} is told how far a long request has come */
  progressed = () => {};
  /** @type {Request[]} */
  #wishes = [];
  /** @type {{verb: string, played: number, isLong?: boolean} | undefined} a long request tells of its own progress */
  #pending;
  /** @type {string | undefined} the verb whose goal has not yet come */
  #seeking;
  #lastSent = 0;
  #silenceLeft = SILENCE;
  /** @type {Connection | undefined} */
  #connection;
  #isOpen = false;
  #whyLost = "";

  /**
   * @param {Connect} connect
   * @param {(answer: Answer, verb: string, played: number) => void} show gets the seconds played since the last answer
   * @param {(reason: string) => void} lost
   */
  constructor(connect, show, lost) {
    this.connect = connect;
    this.show = show;
    this.lost = lost;
    const tick = () => {
      this.#pump();
      requestAnimationFrame(tick);
    };
    tick();
  }

  /** Whether time moves, by play or by a jump that is under way. */
  get moving() {
    return this.playing || this.#seeking !== undefined;
  }

  /** Whether a request of the user's still lacks its last answer. */
  get busy() {
    return this.#wishes.length > 0 || this.#seeking !== undefined || (this.#pending !== undefined && !this.playing);
  }

  /** Whether the engine has been at one request for very long. */
  get stalled() {
    return this.#pending !== undefined && !this.#pending.isLong && performance.now() - this.#lastSent > 1000 * STALL;
  }

  /** @param {Request} request */
  send(request) {
    // The run ended with its connection, so only opening one can make a new connection.
    if (request.do === "open") this.#connection ??= this.#connect();
    if (!this.#connection) return this.lost(this.#whyLost);
    if (UNQUEUED.includes(request.do) && this.#wishes.at(-1)?.do === request.do) return;
    this.#wishes.push(request);
    this.#pump();
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    this.#lastSent = performance.now();
    this.send({ do: "look" });
  }

  /** Ends the engine's work, whatever it is at. */
  stop() {
    this.#connection?.close();
  }

  #connect() {
    return this.connect({
      opened: () => {
        this.#isOpen = true;
        this.#pump();
      },
      answered: (answer) => this.#receive(answer),
      progressed: (text) => {
        if (this.#pending) this.#pending.isLong = true;
        this.progressed(text);
      },
      lost: (reason) => {
        this.#connection = this.#pending = this.#seeking = undefined;
        this.#wishes = [];
        this.playing = this.#isOpen = false;
        this.lost((this.#whyLost = reason));
      },
    });
  }

  /** @param {Answer} answer */
  #receive(answer) {
    if (!this.#pending) return;
    const { verb, played } = this.#pending;
    const { frame } = answer;
    this.#pending = undefined;
    this.#seeking = frame?.seeking ? verb : undefined;
    if (!frame || frame.ended) this.playing = false;
    this.#silenceLeft -= played;
    if (frame?.pictures?.some(({ events }) => events > 0)) {
      this.#silenceLeft = frame.pictures.some(({ transfers }) => transfers?.some(({ large }) => large)) ? TRANSFER_SILENCE : SILENCE;
    }
    if (verb === "skip" && answer.notice && !frame?.ended) {
      // Nothing is in sight to skip to, so the silence is played.
      this.#silenceLeft = Infinity;
      answer.notice = "";
    }
    this.show(answer, verb, played);
    // Play waits for the next paint, and so stands still in a hidden tab.
    if (this.#wishes.length > 0 || this.#seeking) this.#pump();
  }

  /** @type {(played: number) => Request | undefined} */
  #next(played) {
    const [wish] = this.#wishes;
    const waits = wish && (PATIENT.includes(wish.do) || (UNQUEUED.includes(wish.do) && REPLAYS.includes(this.#seeking ?? "")));
    if (this.#seeking && (!wish || waits)) return { do: "continue" };
    if (wish) return this.#wishes.shift();
    if (!this.playing || played < SHORTEST_FRAME) return undefined;
    if (this.speed < 1 && this.#silenceLeft < 0) return { do: "skip" };
    return { do: "advance", seconds: Math.min(played * this.speed, 1e9) };
  }

  #pump() {
    if (this.#pending || !this.#isOpen) return;
    const played = Math.min((performance.now() - this.#lastSent) / 1000, LONGEST_FRAME);
    const request = this.#next(played);
    if (!request) return;
    const verb = request.do === "continue" ? (this.#seeking ?? "") : request.do;
    this.#pending = { verb, played: this.playing ? played : 0 };
    this.#lastSent = performance.now();
    this.#connection?.send(request);
  }
}
