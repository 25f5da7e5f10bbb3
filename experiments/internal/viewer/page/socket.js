// Reaches the engine of `driftsim demo`.

/** @import { Connect } from "./types.js" */

const LOST = "The connection to driftsim is lost. Restart makes a new one, if the demo still runs.";

/** @type {Connect} */
export function connectToServer({ opened, answered, lost }) {
  const socket = new WebSocket(`ws://${location.host}/live`);
  socket.addEventListener("open", opened);
  socket.addEventListener("message", ({ data }) => answered(JSON.parse(data)));
  socket.addEventListener("close", ({ reason }) => lost(reason || LOST));
  return { send: (request) => socket.send(JSON.stringify(request)), close: () => socket.close() };
}
