// Keeps the visitor's code in the browser, and packs it into an address.

/**
 * `text` is in the editor, and `ran` is what the visitor last ran. `earlier` is what a link or the starter replaced.
 * @typedef {{text?: string, ran?: string, earlier?: string}} Draft
 */

/** A few bytes of a link could otherwise unpack to any size. */
const LONGEST_CODE = 200_000;

/** @type {Map<string, Draft>} for a browser that stores nothing */
const unstored = new Map();

/** @param {string} lesson */
const keyOf = (lesson) => `driftsim ${new URL(".", location.href).pathname} ${lesson}`;

/** @type {(lesson: string) => Draft} */
export function draftOf(lesson) {
  try {
    return unstored.get(lesson) ?? JSON.parse(localStorage.getItem(keyOf(lesson)) ?? "{}");
  } catch {
    return {};
  }
}

/**
 * Returns false if the browser will not keep it through a reload.
 * @type {(lesson: string, changes: Draft) => boolean}
 */
export function keep(lesson, changes) {
  const draft = { ...draftOf(lesson), ...changes };
  try {
    localStorage.setItem(keyOf(lesson), JSON.stringify(draft));
    unstored.delete(lesson);
    return true;
  } catch {
    unstored.set(lesson, draft);
    return false;
  }
}

/** @param {string} base64 of either alphabet */
export const bytesOf = (base64) => Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));

/** @param {string} text */
export async function pack(text) {
  const packed = await new Response(new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const binary = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * It fails for a link that was cut short.
 * @param {string} packed
 */
export async function unpack(packed) {
  const stream = new Blob([bytesOf(packed)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const reader = stream.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    text += part.value;
    if (text.length > LONGEST_CODE) throw new Error("it is too long");
  }
  return text;
}
