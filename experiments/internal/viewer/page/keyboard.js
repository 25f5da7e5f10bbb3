// The keys. A letter presses the button on offer that names it in aria-keyshortcuts.

/** @import { Spot } from "./types.js" */
/**
 * @typedef {object} Commands
 * @property {(direction: Spot, shifted: boolean) => void} arrow
 * @property {(notches: number) => void} faster
 * @property {() => void} escape
 * @property {() => void} nextMessage
 * @property {(forward: boolean) => void} turn goes to the next guided step, or the previous one
 * @property {() => void} play
 */

/** @type {Map<string, Spot>} */
const ARROWS = new Map([
  ["ArrowLeft", { x: -1, y: 0 }], ["ArrowRight", { x: 1, y: 0 }],
  ["ArrowUp", { x: 0, y: -1 }], ["ArrowDown", { x: 0, y: 1 }],
]);
const NOTCHES = new Map([["+", 1], ["=", 1], ["-", -1]]);

/** @type {(event: KeyboardEvent, target: Element, commands: Commands) => (() => void) | undefined} */
function actionOf({ key, shiftKey }, target, commands) {
  const [direction, notches] = [ARROWS.get(key), NOTCHES.get(key)];
  // A clicker sends the page keys or the arrows, and F5 or a full stop from its third button.
  const isPresenting = document.body.classList.contains("presenting");
  if (key === "PageDown" || key === "PageUp") return () => commands.turn(key === "PageDown");
  if (isPresenting && direction && !shiftKey) return () => commands.turn(direction.x + direction.y > 0);
  if (isPresenting && (key === "F5" || key === ".")) return commands.play;
  if (key.toUpperCase() === "M") return commands.nextMessage;
  if (direction) return target.matches("body, canvas") ? () => commands.arrow(direction, shiftKey) : undefined;
  if (notches) return () => commands.faster(notches);
  if (key === "Escape") return commands.escape;
  if (key === " " && target.matches("button, summary")) return undefined;
  const name = key === " " ? "Space" : key.toUpperCase();
  const button = [...document.querySelectorAll("button")].find((one) => one.getAttribute("aria-keyshortcuts") === name);
  // A presentation hides the panel, and keeps its keys.
  const isOffered = isPresenting ? !button?.closest("[hidden]") : button?.offsetParent;
  return button && isOffered ? () => button.click() : undefined;
}

/** @param {Commands} commands */
export function listenToKeys(commands) {
  // A control that was used with the mouse lets go of the focus, so that the space bar goes on meaning play.
  let byPointer = false;
  addEventListener("pointerdown", () => (byPointer = true));
  for (const [type, selector] of [["click", "button"], ["change", "select"]]) {
    addEventListener(type, ({ target }) => {
      const control = target instanceof Element && target.closest(selector);
      if (byPointer && control instanceof HTMLElement) control.blur();
    });
  }
  addEventListener("keydown", (event) => {
    byPointer = false;
    const { target } = event;
    if (!(target instanceof HTMLElement) || event.ctrlKey || event.metaKey || event.altKey) return;
    if (target.closest("#editor, :popover-open")) return;
    if (target.matches("select, input[type=text]")) {
      if (event.key === "Enter" && target.matches("input")) target.blur();
      return;
    }
    const action = actionOf(event, target, commands);
    if (!action) return;
    event.preventDefault();
    action();
  });
}
