// The text field of the editor. Only a lesson in Python loads this module, and with it CodeMirror.

import { indentWithTab } from "@codemirror/commands";
import { python } from "@codemirror/lang-python";
import { indentUnit } from "@codemirror/language";
import { setDiagnostics } from "@codemirror/lint";
import { keymap } from "@codemirror/view";
import { EditorView, basicSetup } from "codemirror";

export class CodeField {
  #view;

  /**
   * @param {HTMLElement} holder
   * @param {() => void} edited is called after each change that the user makes
   * @param {() => void} run
   */
  constructor(holder, edited, run) {
    // In a shadow root CodeMirror needs no inline styles, which the page's policy forbids.
    const root = holder.attachShadow({ mode: "open" });
    this.#view = new EditorView({
      root,
      parent: root,
      extensions: [
        keymap.of([{ key: "Mod-Enter", run: () => (run(), true) }, indentWithTab]),
        basicSetup,
        python(),
        indentUnit.of("    "),
        EditorView.contentAttributes.of({ "aria-label": "The protocol. Escape and then Tab leaves it." }),
        EditorView.theme({ "&": { height: "100%" }, ".cm-lintRange-error": { backgroundColor: "#ffdede" } }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((one) => one.isUserEvent("load"))) edited();
        }),
      ],
    });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(text) {
    if (text !== this.text) this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text }, userEvent: "load" });
  }

  /**
   * Marks a line and scrolls to it. A line that is not there, such as 0, removes the mark.
   * @type {(number: number, message: string) => void}
   */
  markError(number, message) {
    const { state } = this.#view;
    if (!(number >= 1 && number <= state.doc.lines)) return this.#view.dispatch(setDiagnostics(state, []));
    const line = state.doc.line(number);
    const from = line.from + Math.max(0, line.text.search(/\S/));
    this.#view.dispatch(setDiagnostics(state, [{ from, to: line.to, severity: "error", message }]), {
      selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }),
    });
  }
}
