// A protocol in JavaScript, with no library: it speaks the line protocol of docs/reference/line-protocol.md.
// Run it with: driftsim run --set protocol.script=ping.js
"use strict";
const readline = require("node:readline");

/** @typedef {{node: number, now: number, event: string, keys: {period: number}, body: {sent: number}}} NodeEvent */

const description = {
  name: "ping",
  summary: "broadcasts once a period, and counts what it hears",
  keys: [{ name: "period", type: "seconds", default: "1s", range: "1ms..", doc: "time between two pings" }],
  defaults: ["content.items=0", "warmup=0", "duration=1m"],
  handles: ["timer", "message"],
};

/** @type {Map<number, number>} */
const periods = new Map();

/**
 * @param {NodeEvent} event
 * @returns {object[]} what the node does
 */
function handle({ node, now, event, keys, body }) {
  if (event === "start") {
    periods.set(node, keys.period);
    return [{ node, do: "set_timer", name: "tick", value: (node + 1) / 100 }];
  }
  if (event === "timer") {
    return [
      { node, do: "send", to: null, name: "ping", size: 64, body: { sent: now } },
      { node, do: "set_timer", name: "tick", value: periods.get(node) },
    ];
  }
  return [
    { node, do: "count", name: "heard", value: 1 },
    { node, do: "observe", name: "delay", value: now - body.sent },
  ];
}

readline.createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  const actions = (request.events ?? []).flatMap(handle);
  console.log(JSON.stringify(request.describe ? { version: 1, protocols: [description] } : { actions }));
});
