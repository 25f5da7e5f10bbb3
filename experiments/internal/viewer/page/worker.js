// The worker in which a site's engine runs. It is a classic script, since a sandboxed frame can start no
// other, and Go's wasm_exec.js is appended to it. Package browser is the other end of the object driftsim.

/** @import { FromWorker, Printed, ToWorker } from "./types.js" */
/** @import { PyodideAPI } from "pyodide" */
/** @typedef {(error: Error | null, result?: unknown) => void} Callback */

/** The lines that one answer brings of what a script prints. */
const MOST_LINES = 200;
const SIGTERM = 15;

/** @type {MessagePort} */
let port;
/** @param {FromWorker} message */
const post = (message) => port.postMessage(message);

/** @type {Map<string, {bytes: Uint8Array, version: number}>} the lessons' files, by absolute path */
const files = new Map();
/** @type {{path: string, position: number}[]} by descriptor, after the three standard ones */
const opened = Array(3);
/** What Go has written, which it does only as it crashes. */
let lastWords = "";

/** @param {string} path */
const absolute = (path) => decodeURIComponent(new URL(path.split("/").map(encodeURIComponent).join("/"), "file:///").pathname);

/** @param {string} folder */
function entriesOf(folder) {
  const prefix = absolute(folder).replace(/\/?$/, "/");
  return [...new Set([...files.keys()].filter((path) => path.startsWith(prefix)).map((path) => path.slice(prefix.length).split("/")[0]))];
}

/** @param {string} code */
const systemError = (code) => Object.assign(new Error(code), { code });

/** @type {(path: string, done: Callback) => void} */
function stat(path, done) {
  const file = files.get(absolute(path));
  if (!file && entriesOf(path).length === 0) return done(systemError("ENOENT"));
  const unused = { dev: 0, nlink: 1, uid: 0, gid: 0, rdev: 0, blksize: 1, blocks: 0, atimeMs: 0, ctimeMs: 0 };
  const [size, mtimeMs, ino] = [file?.bytes.length ?? 0, file?.version ?? 0, [...files.keys()].indexOf(absolute(path)) + 1];
  done(null, { ...unused, size, mtimeMs, ino, mode: file ? 0o100444 : 0o40555, isDirectory: () => !file });
}

/** The part of Node's module fs that Go needs to read files. */
const readOnly = {
  constants: { O_WRONLY: 1, O_RDWR: 2, O_CREAT: 64, O_EXCL: 128, O_TRUNC: 512, O_APPEND: 1024, O_DIRECTORY: 65536 },
  stat,
  lstat: stat,
  /** @type {(descriptor: number, done: Callback) => void} */
  fstat: (descriptor, done) => stat(opened[descriptor].path, done),
  /** @type {(path: string, done: Callback) => void} */
  readdir: (path, done) => done(null, entriesOf(path)),
  /** @type {(path: string, flags: number, mode: number, done: Callback) => void} */
  open(path, flags, _, done) {
    if (flags & 3) done(systemError("EROFS"));
    else stat(path, (error) => done(error, error ?? opened.push({ path: absolute(path), position: 0 }) - 1));
  },
  /** @type {(descriptor: number, done: Callback) => void} */
  close: (descriptor, done) => done(null, delete opened[descriptor]),
  /** @type {(descriptor: number, into: Uint8Array, offset: number, length: number, at: number | null, done: Callback) => void} */
  read(descriptor, into, offset, length, at, done) {
    const file = opened[descriptor];
    const part = files.get(file.path)?.bytes.subarray(at ?? file.position).subarray(0, length);
    if (!part) return done(systemError("EISDIR"));
    into.set(part, offset);
    if (at === null) file.position += part.length;
    done(null, part.length);
  },
  /** @type {(descriptor: number, bytes: Uint8Array) => number} */
  writeSync(_, bytes) {
    lastWords = (lastWords + new TextDecoder().decode(bytes)).slice(0, 2000);
    return bytes.length;
  },
  /** @type {(descriptor: number, bytes: Uint8Array, offset: number, length: number, at: null, done: Callback) => void} */
  write: (descriptor, bytes, _offset, _length, _at, done) => done(null, readOnly.writeSync(descriptor, bytes)),
};

/** @type {(...args: Callback[]) => void} */
const refuse = (...args) => args.at(-1)?.(systemError("EROFS"));

/** @type {{pyodide: PyodideAPI, converse: (path: string, ask: unknown) => ((line: string) => string) & {destroy: () => void}} | undefined} */
let python;
/** @type {Printed} since the last answer */
let printed = { lines: [], isNewRun: false };
/** Of the exchange with Python that is under way. */
let exchange = { deadline: Infinity, isQuiet: true };
/** @type {(pyodide: Map<string, ArrayBuffer>) => void} */
let receivePyodide = () => {};

/** @type {(path: string, content: Uint8Array | string) => void} */
function giveToPython(path, content) {
  python?.pyodide.FS.mkdirTree(path.slice(0, path.lastIndexOf("/")) || "/");
  python?.pyodide.FS.writeFile(path, content);
}

/** @type {(path: string, bytes: Uint8Array) => void} */
function putFile(path, bytes) {
  files.set(absolute(path), { bytes, version: (files.get(absolute(path))?.version ?? 0) + 1 });
  giveToPython(absolute(path), bytes);
}

/** @param {string} line */
function notePrinted(line) {
  if (!exchange.isQuiet && printed.lines.push(line.slice(0, 1000)) > MOST_LINES) printed.lines.shift();
}

/** @type {(sources: Record<string, string>, conversation: string) => Promise<void>} */
async function startPython(sources, conversation) {
  post({ needsPython: true });
  /** @type {Map<string, ArrayBuffer>} */
  const parts = await new Promise((resolve) => (receivePyodide = resolve));
  /** @type {(name: string, type: string) => Blob} */
  const blob = (name, type) => new Blob([parts.get(name) ?? ""], { type });
  // Pyodide fetches its own files, and takes a worker that has importScripts for one without modules.
  const fetch = async (/** @type {URL} */ url) => new Response(blob(String(url).split("/").pop() ?? "", "application/wasm"));
  Object.assign(globalThis, { fetch, importScripts: undefined });
  const [{ loadPyodide }, { default: createPyodideModule }] = await Promise.all(["pyodide.mjs", "pyodide.asm.mjs"].map(
    (name) => import(URL.createObjectURL(blob(name, "text/javascript")))));
  /** @type {PyodideAPI} */
  const pyodide = await loadPyodide({
    indexURL: "memory://pyodide/", createPyodideModule, env: { PYTHONHASHSEED: "0" }, stdout: notePrinted, stderr: notePrinted,
  });
  python = { pyodide, converse: () => { throw new Error("Python has not started"); } };
  for (const [path, text] of Object.entries(sources)) giveToPython(`/package/${path}`, text);
  for (const [path, { bytes }] of files) giveToPython(path, bytes);
  pyodide.runPython(`import sys; sys.path.append("/package")\n${conversation}`, { filename: "/package/driftsim/conversation.py" });
  python.converse = pyodide.globals.get("converse");
  // Python reads this now and then, and so notices the deadline with no second thread.
  pyodide.setInterruptBuffer(Object.defineProperty(Object.create(null), 0, {
    get() {
      if (performance.now() < exchange.deadline) return 0;
      exchange.deadline = performance.now() + 1000;
      return SIGTERM;
    },
    set() {},
  }));
}

/** @type {(path: string, ask: unknown, patience: number, isQuiet: boolean) => object} */
function converse(path, ask, patience, isQuiet) {
  const handle = python?.converse(absolute(path), ask);
  if (!isQuiet) printed = { lines: [], isNewRun: true };
  return {
    /** @param {string} line */
    exchange(line) {
      exchange = { deadline: performance.now() + 1000 * (patience || Infinity), isQuiet };
      try {
        return handle?.(line);
      } catch (error) {
        return { message: String(error) };
      } finally {
        exchange.deadline = Infinity;
      }
    },
    close: () => handle?.destroy(),
  };
}

/** @type {string[]} */
const requests = [];
let wake = () => {};

const driftsim = {
  lessons: "",
  startPython,
  converse,
  async nextRequest() {
    if (requests.length === 0) await new Promise((resolve) => (wake = () => resolve(null)));
    return requests.shift();
  },
  /** @param {string} answer */
  answer(answer) {
    post({ answer, printed });
    printed = { lines: [], isNewRun: false };
  },
  /** @param {string} progress */
  progress: (progress) => post({ progress }),
  /** @param {string} failure */
  fail: (failure) => post({ failure }),
};

/** @param {NonNullable<ToWorker["start"]>} start */
async function runEngine({ wasm, lessons, files: given }) {
  for (const [path, text] of Object.entries(given)) {
    const binary = atob(text ?? "");
    putFile(path, new Uint8Array(binary.length).map((_, i) => binary.charCodeAt(i)));
  }
  driftsim.lessons = JSON.stringify(lessons);
  const go = new (Reflect.get(globalThis, "Go"))();
  await go.run((await WebAssembly.instantiate(wasm, go.importObject)).instance);
  throw new Error(lastWords);
}

Object.assign(globalThis, {
  driftsim,
  fs: new Proxy(readOnly, { get: (known, name) => Reflect.get(known, name) ?? refuse }),
  path: { resolve: absolute },
});

addEventListener("message", ({ ports }) => {
  Reflect.get(globalThis, "process").cwd = () => "/";
  [port] = ports;
  port.onmessage = (/** @type {MessageEvent<ToWorker>} */ { data: { start, pyodide, request, script } }) => {
    if (start) runEngine(start).catch((error) => driftsim.fail(`The simulator has ended. Restart starts it again.\n${error}`));
    if (pyodide) receivePyodide(pyodide);
    if (script) putFile(script.path, new TextEncoder().encode(script.text));
    if (request && requests.push(request)) wake();
  };
}, { once: true });
