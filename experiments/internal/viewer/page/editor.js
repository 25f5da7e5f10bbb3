// The editor of a site's lessons in Python. It decides which code a lesson opens with.
//
// Code runs without a click only if it is the lesson's own, or what this visitor last ran.

import { byId, find, write } from "./dom.js";
import { bytesOf, draftOf, keep, pack, unpack } from "./drafts.js";
import { download } from "./share.js";

/** @import { Address } from "./address.js" */
/** @import { CodeField } from "./codemirror.js" */
/** @import { Answer, Request, Site } from "./types.js" */
/** @typedef {{name: string, path: string, starter: string}} Script of a lesson, by the lesson's name */

const MOST_LINES = 200;

export class Editor {
  /** @type {CodeField | undefined} */
  field;
  /** @type {Script | undefined} of the lesson that is open, or is being opened */
  #script;
  /** The code that the engine was last given. */
  #running = "";
  /** @type {string | undefined} the address of a link whose code waits for a click */
  #waiting;
  /** Whether that code has taken the place of the visitor's own in the browser's storage. */
  #hasReplaced = false;
  /** @type {Request | undefined} follows once the code has opened */
  #then;
  /** @type {string[]} */
  #printed = [];
  /** The address of the failure that the last check has found. */
  #failure = "";

  /**
   * @param {Promise<Site>} site
   * @param {Address} address
   * @param {(request: Request) => void} send
   */
  constructor(site, address, send) {
    this.site = site;
    this.address = address;
    this.send = send;
    /** @type {Record<string, () => void>} by the id of its button */
    const actions = {
      run: () => this.#run(),
      check: () => this.#run({ do: "check", value: find("#seeds", HTMLInputElement).value }),
      "show-failure": () => this.#open(this.#failure, this.#running),
      starter: () => this.#replace(this.#script?.starter ?? ""),
      earlier: () => this.#replace(draftOf(this.#script?.name ?? "").earlier ?? ""),
      "save-code": () => download(this.#script?.path.split("/").pop() ?? "", this.field?.text ?? "", "text/x-python"),
    };
    for (const [id, action] of Object.entries(actions)) byId(id).addEventListener("click", action);
  }

  /**
   * Opens an address, with the right code if its lesson has a script.
   * @param {string} wanted the engine's fields
   * @param {string | null} packed the code that the address has
   */
  async open(wanted, packed) {
    const { lessons, files } = await this.site;
    const first = wanted.split("&")[0];
    const lesson = lessons.find(({ name }) => name === new URLSearchParams(`name=${first}`).get("name"));
    const { name, script: path } = lesson ?? (first === "" || first.includes("=") ? lessons[0] : { name: "", script: "" });
    const isRestart = name === this.#script?.name && packed === null;
    document.body.classList.toggle("coding", Boolean(path));
    if (!path) {
      this.#script = this.#waiting = undefined;
      this.address.isHeld = false;
      this.address.own.delete("code");
      return this.send({ do: "open", address: wanted });
    }
    if (isRestart) return this.#open(wanted, this.#running);

    const starter = new TextDecoder().decode(bytesOf(files[path] ?? ""));
    this.#script = { name, path, starter };
    this.#hasReplaced = false;
    const { CodeField } = await import("./codemirror.js");
    this.field ??= new CodeField(byId("code"), () => this.#keepText(), () => this.#run());
    const draft = draftOf(name);
    // A link to a moment that has no code is one of the lesson's own.
    const usual = /[&]t=/.test(wanted) ? starter : (draft.ran ?? starter);
    const code = packed === null ? usual : await unpack(packed).catch(() => undefined);
    const isTrusted = code === starter || code === draft.ran;
    this.field.text = code === undefined || isTrusted ? (draft.text ?? code ?? starter) : code;
    this.#waiting = code === undefined || isTrusted ? undefined : wanted;
    this.#report(code === undefined ? "The code in this link is damaged, perhaps cut short. The lesson's own runs instead." : "");
    this.#showButtons();
    if (code !== undefined && isTrusted) this.#open(wanted, code);
    else this.#open(encodeURIComponent(name), starter);
  }

  /** @type {(wanted: string, text: string) => void} */
  #open(wanted, text) {
    if (!this.#script) return;
    this.#running = text;
    this.send({ do: "open", address: wanted, script: { path: this.#script.path, text } });
  }

  /** @param {Request} [then] follows once the code has opened */
  #run(then) {
    if (!this.#script || !this.field) return;
    // Run tries the mended code on a shrunk failure, and a check leaves that.
    const isShrunk = this.address.run.includes("&replace=");
    const wanted = this.#waiting ?? (then && isShrunk ? encodeURIComponent(this.#script.name) : this.address.run);
    this.#keepText();
    this.#waiting = undefined;
    this.#failure = "";
    this.#report("");
    this.#showButtons();
    this.#open(wanted, this.field.text);
    this.#then = then;
  }

  #keepText() {
    if (!this.#script || !this.field) return;
    const [{ name }, { text }] = [this.#script, this.field];
    const own = draftOf(name).text;
    // The code of a link takes the place of the visitor's own only now.
    const replaces = this.#waiting !== undefined && !this.#hasReplaced && own !== undefined && own !== text;
    this.#hasReplaced = this.#waiting !== undefined;
    if (!keep(name, replaces ? { text, earlier: own } : { text })) this.#report("This browser stores nothing, so save your code as a file.");
    this.#showButtons();
  }

  /** @param {string} text */
  #replace(text) {
    if (!this.#script || !this.field || text === this.field.text) return;
    const earlier = this.#waiting !== undefined && !this.#hasReplaced ? draftOf(this.#script.name).text : this.field.text;
    keep(this.#script.name, { text, earlier });
    this.field.text = text;
    this.#waiting = undefined;
    this.#showButtons();
  }

  #showButtons() {
    // Once the code of a link is edited, a reload must show the edit and not the link.
    this.address.isHeld = this.#waiting !== undefined && !this.#hasReplaced;
    if (this.#waiting !== undefined && this.#hasReplaced) this.address.own.delete("code");
    byId("from-link").hidden = this.#waiting === undefined;
    byId("earlier").hidden = draftOf(this.#script?.name ?? "").earlier === undefined;
    byId("show-failure").hidden = !this.#failure;
  }

  /**
   * Shows a text below the code, and marks the last line of the script that it names.
   * @param {string} text
   */
  #report(text) {
    const path = this.#script?.path ?? "";
    const places = text.split(`${path}", line `).slice(1);
    const short = text.replaceAll(new RegExp(`/?${path.slice(0, path.lastIndexOf("/") + 1).replace(/[^\w/]/g, "\\$&")}`, "g"), "");
    write(byId("report"), short);
    byId("report").scrollTop = byId("report").scrollHeight;
    this.field?.markError(parseInt(places.at(-1) ?? "0"), short.trim().split("\n").at(-1) ?? "");
  }

  /** @param {string} text how far a check or the loading of Python has come, or nothing once it has ended */
  showProgress(text) {
    write(byId("progress"), text);
    byId("check").hidden = text !== "";
    byId("stop-check").hidden = text === "";
  }

  /**
   * Takes what concerns the script out of an answer.
   * @type {(answer: Answer, verb: string) => void}
   */
  notice(answer, verb) {
    if (!this.#script) return;
    const { setup, notice, printed, check } = answer;
    if (printed?.isNewRun || printed?.lines.length) {
      this.#printed = [...(printed.isNewRun ? [] : this.#printed), ...printed.lines].slice(-MOST_LINES);
      write(byId("printed"), this.#printed.join("\n"));
      byId("printed").scrollTop = byId("printed").scrollHeight;
    }
    this.showProgress("");
    if (check) {
      this.#failure = check.address ?? "";
      this.#report(check.text);
      this.#showButtons();
    }
    const isAboutCode = verb === "open" || verb === "check" || answer.frame?.ended;
    if (notice && isAboutCode && answer.frame) {
      this.#report(notice);
      answer.notice = "";
    }
    if (setup && this.#waiting === undefined) this.#publish(this.#script, this.#running);
    if (verb !== "open") return;
    if (setup && !notice && this.#then) this.send(this.#then);
    this.#then = undefined;
  }

  /**
   * Notes that some code has opened, in the browser's storage and in the address.
   * @type {(script: Script, text: string) => Promise<void>}
   */
  async #publish({ name, starter }, text) {
    // The starter may have opened for a link, and must not take the place of what the visitor ran.
    if (text !== starter || text === this.field?.text) keep(name, { ran: text });
    if (text === starter) this.address.own.delete("code");
    else this.address.own.set("code", await pack(text));
    this.address.update();
  }
}
