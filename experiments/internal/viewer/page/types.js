// The shapes of wire.go, which says what the fields mean.

/**
 * @typedef {object} Request
 * @property {string} do
 * @property {string} [address]
 * @property {string} [message]
 * @property {number} [step]
 * @property {{path: string, text: string}} [script] is for a site's worker, which writes that file first
 * @property {number} [seconds]
 * @property {number} [node]
 * @property {string} [key]
 * @property {string} [value]
 * @property {number} [x]
 * @property {number} [y]
 */

/**
 * @typedef {{setup?: Setup, frame?: Frame, notice?: string, check?: {text: string, address?: string},
 *   printed?: Printed}} Answer
 * @typedef {{name: string, title: string, watch: string, try?: string[], steps?: {say: string}[], speed: number,
 *   numbers: boolean}} Lesson
 * @typedef {{id: number, name: string, pane: number, series: number, dashed: boolean}} Line
 * @typedef {{title: string, lines: Line[]}} Chart
 * @typedef {{line: number, time: number, value: number | null}} Point
 * @typedef {{time: number, text: string}} Change
 * @typedef {{key: string, name: string, doc: string, value: string, choices?: string[], count: boolean}} Knob
 * @typedef {{key: string, name: string, shape: string, hidden: boolean}} Kind
 * @typedef {{name: string, colour: string}} State
 * @typedef {{shape: string, name?: string, from: number, to: number, item: number}} Mark
 * @typedef {{node: number, items: number[], count: number}} Stock
 * @typedef {{x: number, y: number}} Spot
 * @typedef {{text: string, colour?: string, tentative?: boolean}} Cell
 * @typedef {{title: string, columns?: string[], rows?: {node: number, cells: Cell[]}[], more: number, differing?: number[]}} Table
 */

/**
 * These are the page's own. A target is a message that can be clicked within some pixels of a line.
 * @typedef {{id: string, from: Spot, to: Spot, reach: number}} Target
 * @typedef {{send: (request: Request) => void, close: () => void}} Connection
 * @typedef {{opened: () => void, answered: (answer: Answer) => void, lost: (reason: string) => void,
 *   progressed: (text: string) => void}} Listener
 * @typedef {(listener: Listener) => Connection} Connect
 */

/**
 * A site's site.json, and the messages between its page and its worker.
 * @typedef {{lessons: {name: string, script?: string}[], files: Record<string, string | null>}} Site
 * @typedef {{lines: string[], isNewRun: boolean}} Printed
 * @typedef {{start?: Site & {wasm: ArrayBuffer}, pyodide?: Map<string, ArrayBuffer>, request?: string,
 *   script?: Request["script"]}} ToWorker
 * @typedef {{answer?: string, printed?: Printed, progress?: string, needsPython?: boolean, failure?: string}} FromWorker
 */

/**
 * @typedef {object} Setup
 * @property {Lesson} lesson
 * @property {Lesson[]} lessons
 * @property {string} address
 * @property {string} seed
 * @property {string[]} [protocols]
 * @property {string} beside
 * @property {string[]} panes
 * @property {string[]} labels
 * @property {number} items
 * @property {string} follows
 * @property {string[]} [controls]
 * @property {[number, number][]} [flows]
 * @property {number} end
 * @property {boolean} paused
 * @property {number} width
 * @property {number} height
 * @property {number} range
 * @property {boolean} nominal
 * @property {boolean} mixedRanges
 * @property {number} metres
 * @property {number[]} [streets]
 */

/**
 * @typedef {object} Frame
 * @property {number} time
 * @property {boolean} ended
 * @property {boolean} seeking
 * @property {number} selected
 * @property {boolean} following
 * @property {boolean} crowd
 * @property {boolean} touched
 * @property {boolean} decides
 * @property {number[]} [lanes]
 * @property {Kind[]} [kinds]
 * @property {State[]} [states]
 * @property {Knob[]} [knobs]
 * @property {Chart[]} [charts]
 * @property {Point[]} [points]
 * @property {Change[]} [changes]
 * @property {Point[]} [present]
 * @property {string} whereabouts
 * @property {number} step
 * @property {{id: string, title: string, facts: string[], body: string, inFlight: boolean}} [message]
 * @property {Picture[]} [pictures]
 * @property {{title: string, detail: string, nodes?: number[], story?: string[]}} [violation]
 */

/**
 * @typedef {object} Picture
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[]} [absent]
 * @property {number[]} [down]
 * @property {number[]} [apart]
 * @property {number[]} [links]
 * @property {Stock[]} [holds]
 * @property {Stock[]} [waiting]
 * @property {number[]} [downloading]
 * @property {{node: number, colour: string, label: string, form: number, timer?: number}[]} [looks]
 * @property {Mark[]} [edges]
 * @property {(Mark & {id: string, done: number, large?: boolean, fate?: string, aside?: boolean})[]} [transfers]
 * @property {Mark[]} [marks]
 * @property {Mark[]} [parties]
 * @property {Mark[]} [conditions]
 * @property {Table} [table]
 * @property {number} actor
 * @property {number[]} [walk]
 * @property {number[]} [shares]
 * @property {number} events
 * @property {string} latest
 * @property {string} decision
 * @property {string} totals
 * @property {string} [digest]
 * @property {{facts: string[], decision: string, table?: Table}} [node]
 * @property {Mark[]} [trail]
 * @property {number[]} [reached]
 * @property {string[]} [story]
 * @property {Diagram} [diagram]
 */

/**
 * @typedef {object} Diagram
 * @property {number} now
 * @property {number[]} lanes
 * @property {{from: number, to: number, start: number, end: number, name: string, lost?: boolean, flying?: boolean,
 *   id: string}[]} [arrows]
 * @property {{lane: number, start: number, end: number, kind: string, text: string, lost?: boolean}[]} [bars]
 * @property {{lane: number, time: number, text: string}[]} [notes]
 * @property {{lane: number, time: number, colour: string, form: number}[]} [states]
 */

export {};
