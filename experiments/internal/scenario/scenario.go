// Package scenario reads scenario files and --set, and resolves them into a checked Scenario.
package scenario

import (
	"slices"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/spatial"
)

// Scenario is every setting of one run. The defaults are the paper's scenario.
type Scenario struct {
	Seed     int64         `key:"seed" default:"1" needs:"always" doc:"the same seed and scenario give the same output"`
	Duration time.Duration `key:"duration" default:"3h" range:"1ms.." needs:"always" doc:"measured time, after the warm-up"`
	Warmup   time.Duration `key:"warmup" default:"500s" range:"0.." needs:"always" doc:"simulated first, and left out of the metrics"`

	Network  Network  `key:"network"`
	Mobility Mobility `key:"mobility" needs:"no-layout"`
	Channel  Channel  `key:"channel" needs:"channel"`
	Cellular Cellular `key:"cellular" needs:"content"`
	Energy   Energy   `key:"energy"`
	Content  Content  `key:"content" needs:"content"`
	Storage  Storage  `key:"storage"`
	Messages Messages `key:"messages"`
	Clients  Clients  `key:"clients"`
	Faults   Faults   `key:"faults"`
	Liveness Liveness `key:"liveness"`
	Protocol Protocol `key:"protocol"`
	Optimum  Optimum  `key:"optimum"`
	Metrics  Metrics  `key:"metrics"`
	Engine   Engine   `key:"engine"`

	// Warnings are doubts about the settings that do not stop a run.
	Warnings []string
	// Trace is the content of mobility.file, if that is set.
	Trace *spatial.Trace
	// Supplied is the movement that a Go program gave in place of a built-in model, if any.
	Supplied spatial.Movement

	keys           []keys.Key
	layout         spatial.Movement // nil without network.layout
	radios         *mixedRadios     // nil if all nodes have the radio of network.range and [channel]
	groups         []group          // of network.groups, or one of all nodes
	extent         spatial.Box      // of the map or the trace; zero without either
	realMap        bool             // the map is on the globe, or has OpenStreetMap's tags
	timed          *timedFiles      // nil once the scenario is resolved
	clockMoved     bool             // some file is placed or cut otherwise than in model 2
	log            *requestLog      // nil without content.requests
	origins        int              // content.origins as a number
	givenSettings  Settings
	scheduledNodes map[string]int32 // by the labels of faults.schedule
}

// Network is the nodes and their area.
type Network struct {
	Nodes   int           `key:"nodes" default:"320" range:"1..1000000" needs:"own-nodes" doc:"number of nodes; a trace sets it"`
	Density float64       `key:"density" default:"320" range:"1e-6..1e9" needs:"own-area !network.width" doc:"nodes per km², which fixes a square unless width and height are given"`
	Width   float64       `key:"width" zero:"auto" range:"0.001..1e8" needs:"own-area" doc:"metres"`
	Height  float64       `key:"height" zero:"auto" range:"0.001..1e8" needs:"own-area" doc:"metres"`
	Range   float64       `key:"range" default:"100" range:"0.001..1e8" needs:"distances not-in-every-radio" doc:"metres within which nodes are neighbours and frames are decoded; for sinr it sets the power"`
	Layout  protocol.File `key:"layout" zero:"none" words:"complete,ring,line,grid,star,tree" needs:"always" doc:"still nodes with just these links, in place of movement and range; a file lists edges"`
	Columns string        `key:"columns" zero:"auto" needs:"edge-file" doc:"names the columns of a file of edges from the left, as in _,from,to or by heading, as in from=parent,to=child"`
	Radios  []Radio       `key:"radios" needs:"always" doc:"kinds of radio that groups can name, such as [{ name = \"long\", range = 1000, data_rate = 80 }]; a node has the first unless its group says otherwise"`
	Groups  []Group       `key:"groups" needs:"always" doc:"nodes that differ, such as [{ nodes = 20, speed = 8, pause = \"1m\", capacity = \"50MB\" }, { name = \"the rest\" }]"`
}

// Protocol is the protocol that runs, and its own keys.
type Protocol struct {
	Name       string `key:"name" needs:"always" doc:"each protocol has its own keys and defaults"`
	Definition protocol.Definition
	// Config points to the struct of the protocol's keys.
	Config any
	// Builtin is false for a user's protocol, even one with the name of a built-in one.
	Builtin bool
	// Script is nil unless a script defines the protocol.
	Script *script.Protocol
}

// Metrics is how the run is sampled.
type Metrics struct {
	Interval time.Duration `key:"interval" zero:"auto" range:"1us.." needs:"always" doc:"between samples of the time series; auto gives at most 600"`
}

// Engine is how the run is executed.
type Engine struct {
	Lookahead time.Duration `key:"lookahead" default:"1ms" range:"1us..1s" needs:"always" doc:"latency of a node's network stack, from its action to the channel"`
	Dispatch  string        `key:"dispatch" default:"auto" choices:"auto,inline,goroutine" needs:"always" doc:"regions on all cores, everything on one, or a goroutine for each node; it never changes a result"`
	Regions   int           `key:"regions" zero:"auto" range:"1..1024" needs:"always" doc:"parts of space that run at once; auto follows the load and the cores; it never changes a result"`
	Runaway   string        `key:"runaway" default:"stop" choices:"stop,ignore" needs:"own-protocol" doc:"what to do when a protocol of your own sets timers or sends messages without bound"`
}

// End is the last instant of the run.
func (s *Scenario) End() time.Duration { return s.Warmup + s.Duration }

// Keys lists every key with its value, the protocol's own included, table by table.
func (s *Scenario) Keys() []keys.Key { return s.keys }

// Files lists the input files that the run depends on.
func (s *Scenario) Files() []string {
	if s.Trace == nil {
		return s.FilesBesideTrace()
	}
	return append(s.FilesBesideTrace(), s.Trace.Files()...)
}

// FilesBesideTrace is Files without those of mobility.file, which may be thousands.
func (s *Scenario) FilesBesideTrace() []string {
	files := slices.Clone(s.ScriptImports())
	for _, key := range s.keys {
		if key.Name != "mobility.file" {
			files = append(files, key.FilesWithin()...)
		}
	}
	return files
}

// ForItem picks an item's value from a list that has one value, or one per item.
func ForItem[Value any](values []Value, item int) Value { return values[item%len(values)] }
