package viewer

import (
	"time"

	"github.com/driftsim/driftsim/results"
)

// These are the messages between the page and a Tab. Other programs may use them, so no field is removed. The page's
// types.js has the same shapes. Nodes and items are counted from 0, and times are seconds.

// request is one command from the page. Tab.perform and simulation.apply say which fields each verb reads.
type request struct {
	Do      string  `json:"do"`
	Address string  `json:"address"`
	Message string  `json:"message"`
	Step    int     `json:"step"`
	Seconds float64 `json:"seconds"`
	Node    int32   `json:"node"`
	Key     string  `json:"key"`
	Value   string  `json:"value"`
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	// Lesson and Beside say what to open if there is no Address. Programs written against the releases send them.
	Lesson string `json:"lesson"`
	Beside string `json:"beside"`
}

type answer struct {
	Setup  *setup   `json:"setup,omitempty"`
	Frame  *frame   `json:"frame,omitempty"`
	Notice string   `json:"notice,omitempty"`
	Check  *verdict `json:"check,omitempty"`
}

// verdict is the outcome of a check in words. Address opens its shrunk failure, if it has found one.
type verdict struct {
	Text    string `json:"text"`
	Address string `json:"address,omitempty"`
}

// setup is what stays the same during a run.
type setup struct {
	Lesson  lesson    `json:"lesson"`
	Lessons []*lesson `json:"lessons"`
	// Address opens this run at its start. Seed is text, since JavaScript would round a large one.
	Address string `json:"address"`
	Seed    string `json:"seed"`
	// Protocols can run beside this one, and Beside does.
	Protocols []string `json:"protocols,omitempty"`
	Beside    string   `json:"beside"`
	Panes     []string `json:"panes"`
	Labels    []string `json:"labels"`
	Items     int      `json:"items"`
	// Follows is "query", "message" or empty. Controls names the groups of buttons on offer.
	Follows  string   `json:"follows"`
	Controls []string `json:"controls,omitempty"`
	Flows    [][2]int `json:"flows,omitempty"`
	End      float64  `json:"end"`
	Paused   bool     `json:"paused"`

	// Lengths on the map are in a unit of Metres. That and Range are 0 if positions are only a layout.
	Width  float64 `json:"width"`
	Height float64 `json:"height"`
	Range  float64 `json:"range"`
	Metres float64 `json:"metres"`
	// Nominal says that reception does not simply end at Range.
	Nominal bool `json:"nominal"`
	// MixedRanges says that the nodes' radios differ, so that no circle of Range is true.
	MixedRanges bool `json:"mixedRanges"`
	// Streets has four numbers for each stretch: x and y of both ends.
	Streets []int32 `json:"streets,omitempty"`
}

type chart struct {
	Title string `json:"title"`
	Lines []line `json:"lines"`
}

// line takes the colour of its series, or of its pane if Series is -1.
type line struct {
	ID     int    `json:"id"`
	Name   string `json:"name"`
	Pane   int    `json:"pane"`
	Series int    `json:"series"`
	Dashed bool   `json:"dashed"`
}

type point struct {
	Line  int            `json:"line"`
	Time  float64        `json:"time"`
	Value results.Number `json:"value"`
}

// frame is the state now, and what has happened since the frame before.
type frame struct {
	Time  float64 `json:"time"`
	Ended bool    `json:"ended"`
	// Seeking asks the page to request "continue": what it wanted to jump to has not yet come.
	Seeking   bool `json:"seeking"`
	Following bool `json:"following"`
	Crowd     bool `json:"crowd"`
	Touched   bool `json:"touched"`
	// Decides says that the protocol has decisions to jump to.
	Decides  bool         `json:"decides"`
	Selected int32        `json:"selected"`
	Lanes    []int32      `json:"lanes,omitempty"`
	Kinds    []kind       `json:"kinds,omitempty"`
	States   []state      `json:"states,omitempty"`
	Knobs    []knob       `json:"knobs,omitempty"`
	Charts   []chart      `json:"charts,omitempty"`
	Points   []point      `json:"points,omitempty"`
	Changes  []annotation `json:"changes,omitempty"`
	// Present is the value of each sampled line now, which is later than its last point.
	Present []point `json:"present,omitempty"`
	// Whereabouts is what the setup's Address lacks to open at this moment. It is empty while Seeking.
	Whereabouts string `json:"whereabouts"`
	// Step is the guided step, counted from 1, or 0.
	Step    int      `json:"step"`
	Message *message `json:"message,omitempty"`
	// Pictures has one for each pane, and none on the way to a time.
	Pictures  []picture  `json:"pictures,omitempty"`
	Violation *violation `json:"violation,omitempty"`
}

// kind is a name of message, or of a protocol's arrow, that the page can hide by its Key.
type kind struct {
	Key    string `json:"key"`
	Name   string `json:"name"`
	Shape  string `json:"shape"`
	Hidden bool   `json:"hidden"`
}

type state struct {
	Name   string `json:"name"`
	Colour string `json:"colour"`
}

// annotation marks an instant on the charts.
type annotation struct {
	Time float64 `json:"time"`
	Text string  `json:"text"`
}

// message is the one that the user has selected.
type message struct {
	ID       string   `json:"id"`
	Title    string   `json:"title"`
	Facts    []string `json:"facts"`
	Body     string   `json:"body"`
	InFlight bool     `json:"inFlight"`
}

type violation struct {
	Title  string   `json:"title"`
	Detail string   `json:"detail"`
	Nodes  []int32  `json:"nodes,omitempty"`
	Story  []string `json:"story,omitempty"`
}

// knob is a key that the page may change.
type knob struct {
	Key     string   `json:"key"`
	Name    string   `json:"name"`
	Doc     string   `json:"doc"`
	Value   string   `json:"value"`
	Choices []string `json:"choices,omitempty"`
	Count   bool     `json:"count"`
}

// picture is one pane of a frame.
type picture struct {
	X []int32 `json:"x"`
	Y []int32 `json:"y"`
	// Absent is the nodes out of the network, and Down those of them that are off or have crashed.
	Absent      []int32    `json:"absent,omitempty"`
	Down        []int32    `json:"down,omitempty"`
	Apart       []int32    `json:"apart,omitempty"` // cut off by a partition
	Links       []int32    `json:"links,omitempty"` // pairs of nodes
	Holds       []stock    `json:"holds,omitempty"`
	Waiting     []stock    `json:"waiting,omitempty"`
	Downloading []int32    `json:"downloading,omitempty"`
	Looks       []look     `json:"looks,omitempty"`
	Edges       []mark     `json:"edges,omitempty"`
	Transfers   []transfer `json:"transfers,omitempty"`
	Marks       []mark     `json:"marks,omitempty"`
	// Parties are the sources and destinations of what is followed, or of a few steady pairs.
	Parties []mark `json:"parties,omitempty"`
	// Conditions name, at their nodes, the faults that have no shape.
	Conditions []mark  `json:"conditions,omitempty"`
	Table      *table  `json:"table,omitempty"`
	Walk       []int32 `json:"walk,omitempty"`
	// Shares is each node's part of the time that copies were held, where 1 is an even part.
	Shares []float64 `json:"shares,omitempty"`

	// Events counts what has happened since the last frame. Latest and Decision are in words.
	Events   int    `json:"events"`
	Latest   string `json:"latest"`
	Decision string `json:"decision"`
	Totals   string `json:"totals"`
	// Actor is the node of the event that the run has stopped at, if that is in this pane, and else nobody.
	Actor  int32  `json:"actor"`
	Digest string `json:"digest,omitempty"`

	Node *nodeState `json:"node,omitempty"`
	// These three are of what is followed.
	Trail   []mark   `json:"trail,omitempty"`
	Reached []int32  `json:"reached,omitempty"`
	Story   []string `json:"story,omitempty"`
	Diagram *diagram `json:"diagram,omitempty"`
}

// stock is Count items at a node, and the first few of them.
type stock struct {
	Node  int32 `json:"node"`
	Items []int `json:"items"`
	Count int   `json:"count"`
}

type look struct {
	Node   int32  `json:"node"`
	Colour string `json:"colour"`
	Label  string `json:"label"`
	// Form is the place of its state in the frame's States, which decides its shape.
	Form int `json:"form"`
	// Timer is the share that is left of the next timer that it shows, or 0.
	Timer float64 `json:"timer,omitempty"`
}

// mark is something to draw at a node, or from a peer to it. Name is its kind, if it has one.
type mark struct {
	Shape string `json:"shape"`
	Name  string `json:"name,omitempty"`
	From  int32  `json:"from"`
	To    int32  `json:"to"`
	Item  int    `json:"item"`
}

// transfer is a message in flight to one receiver. Done is the share of its way at which it is drawn.
type transfer struct {
	mark
	ID    string  `json:"id"`
	Done  float64 `json:"done"`
	Large bool    `json:"large,omitempty"`
	// Fate says what the user has done to it, and Aside that something else is being followed.
	Fate  string `json:"fate,omitempty"`
	Aside bool   `json:"aside,omitempty"`

	since time.Duration
}

// table has the rows of one or more nodes. More counts those left out, and Differing lists the columns
// in which the nodes disagree.
type table struct {
	Title     string     `json:"title"`
	Columns   []string   `json:"columns,omitempty"`
	Rows      []tableRow `json:"rows,omitempty"`
	More      int        `json:"more"`
	Differing []int      `json:"differing,omitempty"`
}

type tableRow struct {
	Node  int32  `json:"node"`
	Cells []cell `json:"cells"`
}

type cell struct {
	Text      string `json:"text"`
	Colour    string `json:"colour,omitempty"`
	Tentative bool   `json:"tentative,omitempty"`
}

type nodeState struct {
	Facts    []string `json:"facts"`
	Decision string   `json:"decision"`
	Table    *table   `json:"table,omitempty"`
}

// diagram is the recent past of some nodes, in order of time. A lane of nobody stands for all others.
type diagram struct {
	Now    float64     `json:"now"`
	Lanes  []int32     `json:"lanes"`
	Arrows []arrow     `json:"arrows,omitempty"`
	Bars   []bar       `json:"bars,omitempty"`
	Notes  []note      `json:"notes,omitempty"`
	States []laneState `json:"states,omitempty"`
}

// arrow is a message from one lane to another.
type arrow struct {
	From  int     `json:"from"`
	To    int     `json:"to"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	Name  string  `json:"name"`
	Lost  bool    `json:"lost,omitempty"`
	// Flying says that it has not arrived, and so ends now.
	Flying bool   `json:"flying,omitempty"`
	ID     string `json:"id"`
}

// bar is a frame on the air, a backoff that counts or is frozen, or the time that a CTS reserves.
type bar struct {
	Lane  int     `json:"lane"`
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	Kind  string  `json:"kind"`
	Text  string  `json:"text"`
	Lost  bool    `json:"lost,omitempty"`
}

type note struct {
	Lane int     `json:"lane"`
	Time float64 `json:"time"`
	Text string  `json:"text"`
}

type laneState struct {
	Lane   int     `json:"lane"`
	Time   float64 `json:"time"`
	Colour string  `json:"colour"`
	Form   int     `json:"form"`
}
