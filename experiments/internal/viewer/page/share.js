// The menu that takes a moment out of the page: as a link, as a frame for slides, or as a picture.

import { byId, find, make, surfaceOf } from "./dom.js";
import { SvgPen } from "./svg.js";

/** @import { Address } from "./address.js" */
/** @import { MapView } from "./map.js" */
/** @import { Surface } from "./dom.js" */

/** @type {(canvas: HTMLCanvasElement, paint: (surface: Surface) => void) => string} */
export function toSvg(canvas, paint) {
  const { pen: measurer, ...size } = surfaceOf(canvas);
  const pen = new SvgPen(size.width, size.height, measurer);
  paint({ ...size, pen });
  return String(pen);
}

/** @type {(name: string, text: string, type: string) => void} */
export function download(name, text, type) {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** @type {(address: Address, maps: MapView[]) => void} */
export function fillShareMenu(address, maps) {
  /** @type {HTMLButtonElement[]} */
  const buttons = [];
  /** @type {[title: string, fields: Record<string, string>][]} */
  const views = [["everything but the text", { view: "all" }]];
  for (const map of maps) {
    const { setup, index } = map;
    const [suffix, pane] = maps.length > 1 ? [` of ${setup.panes[index]}`, String(index + 1)] : ["", "1"];
    /** @type {(part: string, canvas: HTMLCanvasElement, paint: (surface: Surface) => void) => void} */
    const offer = (part, canvas, paint) => {
      const button = make("button", `Save the ${part}${suffix} as SVG`);
      button.addEventListener("click", () => download(`${setup.lesson.name}-${part}.svg`, toSvg(canvas, paint), "image/svg+xml"));
      buttons.push(button);
      views.push([`the ${part}${suffix}`, { view: part, pane }]);
    };
    offer("map", map.canvas, (surface) => map.paintMap(surface));
    if (!map.shown?.picture.diagram) continue;
    offer("diagram", map.diagram, (surface) => map.paintDiagram(surface));
    views.push([`both${suffix}`, { view: "pane", pane }]);
  }
  byId("pictures").replaceChildren(...buttons);
  find("#link", HTMLInputElement).value = address.link();

  const choice = find("#embed-view", HTMLSelectElement);
  choice.replaceChildren(...views.map(([title]) => new Option(title)));
  choice.onchange = () => {
    const frame = make("iframe");
    Object.assign(frame, { src: address.link(views[choice.selectedIndex][1]), width: "960", height: "540", title: document.title });
    find("#embed", HTMLInputElement).value = frame.outerHTML;
  };
  choice.dispatchEvent(new Event("change"));
}

for (const button of document.querySelectorAll("[data-copies]")) {
  const field = find(`#${button.getAttribute("data-copies")}`, HTMLInputElement);
  button.addEventListener("click", () => {
    // Without a secure connection there is no clipboard, and the selection is left for the user to copy.
    field.select();
    navigator.clipboard?.writeText(field.value).catch(() => {});
  });
}
