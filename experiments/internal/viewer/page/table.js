// The tables that a protocol shows of its nodes.

import { make } from "./dom.js";

/** @import { Table } from "./types.js" */

/**
 * @param {Table} table
 * @param {string[] | undefined} labels of the nodes, if the rows are of several
 * @param {number[]} [down] the nodes that are off
 */
export function makeTable({ columns = [], rows = [], differing = [], more }, labels, down = []) {
  const element = make("table");
  const head = element.createTHead().insertRow();
  if (labels) head.append(make("td"));
  head.append(...columns.map((name, i) => {
    const heading = make("th", name, differing.includes(i) ? "differs" : "");
    if (differing.includes(i)) heading.title = "The nodes differ here";
    return heading;
  }));
  const body = element.createTBody();
  for (const { node, cells } of rows) {
    const row = body.insertRow();
    row.classList.toggle("down", down.includes(node));
    if (labels) row.append(make("th", labels[node]));
    for (const { text, colour = "", tentative } of cells) {
      const cell = row.appendChild(make("td", text, tentative ? "tentative" : text ? "filled" : ""));
      cell.style.backgroundColor = colour;
    }
  }
  if (more > 0) element.createCaption().textContent = `and ${more} more`;
  return element;
}
