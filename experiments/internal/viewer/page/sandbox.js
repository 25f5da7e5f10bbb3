// Reaches the engine of a site. That runs in a worker inside a sandboxed frame, which has no network and
// none of this site's storage, so the page fetches all that it needs.

import { make } from "./dom.js";

/** @import { Connect, FromWorker, Site, ToWorker } from "./types.js" */

const PYODIDE = ["pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"];
const STOPPED = "The simulator was stopped. Restart starts it again.";

/** @param {string} path */
async function get(path) {
  // Files of two versions of the site must not meet.
  const response = await fetch(path, { cache: "no-cache" });
  if (!response.ok) throw new Error(`${path} cannot be fetched (status ${response.status})`);
  return response;
}

async function fetchEngine() {
  const bytes = await (await get("engine.wasm.gz")).arrayBuffer();
  // Some hosts unpack it on the way.
  if (new Uint8Array(bytes)[0] !== 0x1f) return bytes;
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

async function fetchPyodide() {
  return new Map(await Promise.all(PYODIDE.map(async (name) => (
    /** @type {const} */ ([name, await (await get(`vendor/${name}`)).arrayBuffer()])))));
}

/** @returns {Promise<Site>} */
export const fetchSite = async () => (await get("site.json")).json();

/**
 * @param {Promise<Site>} site
 * @returns {Connect}
 */
export function connectToWorker(site) {
  const sources = Promise.all(["worker.js", "wasm_exec.js"].map(async (path) => (await get(path)).text()));
  const engine = fetchEngine();
  /** @type {ReturnType<typeof fetchPyodide> | undefined} */
  let pyodide;

  return ({ opened, answered, lost, progressed }) => {
    const [frame, { port1: port, port2: farPort }] = [make("iframe"), new MessageChannel()];
    /** @param {ToWorker} message */
    const post = (message) => port.postMessage(message);
    /** @param {string} reason */
    const end = (reason) => {
      if (!frame.isConnected) return;
      port.close();
      frame.remove();
      lost(reason);
    };
    /** @param {unknown} error */
    const fail = (error) => {
      pyodide = undefined;
      end(`The simulator cannot be loaded: ${error instanceof Error ? error.message : error}. Reload the page.`);
    };
    port.onmessage = (/** @type {MessageEvent<FromWorker>} */ { data }) => {
      if (data.failure) end(data.failure);
      if (data.needsPython) progressed("Loading Python");
      if (data.needsPython) (pyodide ??= fetchPyodide()).then((files) => post({ pyodide: files }), fail);
      if (data.progress) progressed(data.progress);
      if (data.answer) answered({ ...JSON.parse(data.answer), printed: data.printed });
    };
    frame.sandbox.add("allow-scripts");
    frame.hidden = true;
    frame.src = "sandbox.html";
    const loaded = new Promise((resolve) => frame.addEventListener("load", resolve, { once: true }));
    document.body.append(frame);
    Promise.all([sources, engine, site, loaded]).then(([[worker, runtime], wasm, { lessons, files }]) => {
      frame.contentWindow?.postMessage(`${worker}\n${runtime}`, "*", [farPort]);
      post({ start: { wasm, lessons, files } });
      if (frame.isConnected) opened();
    }, fail);
    return { send: ({ script, ...request }) => post({ request: JSON.stringify(request), script }), close: () => end(STOPPED) };
  };
}
