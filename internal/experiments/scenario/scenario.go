// Package scenario reads scenario files and --set, and resolves them into a checked Scenario.
package scenario

import (
	"time"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/spatial/trace"
	"github.com/driftsim/driftsim/protocol"
)

// Scenario is every setting of one run. The defaults are the paper's scenario.
type Scenario struct {
	Seed     int64         `key:"seed" default:"1" doc:"the same seed and scenario give the same output"`
	Duration time.Duration `key:"duration" default:"3h" range:"1ms.." doc:"measured time, after the warm-up"`
	Warmup   time.Duration `key:"warmup" default:"500s" range:"0.." doc:"simulated first, and left out of the metrics"`

	Network  Network  `key:"network"`
	Mobility Mobility `key:"mobility"`
	Channel  Channel  `key:"channel"`
	Cellular Cellular `key:"cellular"`
	Content  Content  `key:"content"`
	Protocol Protocol `key:"protocol"`
	Optimum  Optimum  `key:"optimum"`
	Metrics  Metrics  `key:"metrics"`
	Engine   Engine   `key:"engine"`

	// Warnings are doubts about the settings that do not stop a run.
	Warnings []string
	// Trace is the content of mobility.file, if that is set.
	Trace *trace.Trace

	keys []keys.Key
}

// Network is the nodes and their area.
type Network struct {
	Nodes   int     `key:"nodes" default:"320" range:"1..1000000" doc:"number of nodes; a trace sets it"`
	Density float64 `key:"density" default:"320" range:"1e-6..1e9" doc:"nodes per km², which fixes a square unless width and height are given"`
	Width   float64 `key:"width" zero:"auto" range:"0.001..1e8" doc:"metres"`
	Height  float64 `key:"height" zero:"auto" range:"0.001..1e8" doc:"metres"`
	Range   float64 `key:"range" default:"100" range:"0.001..1e8" doc:"metres within which frames are decoded"`
}

// Mobility is how the nodes move.
type Mobility struct {
	Model       string        `key:"model" default:"waypoint" choices:"waypoint,slaw,static,trace" doc:"giving a file selects trace"`
	Speed       float64       `key:"speed" default:"1" range:"0..1000" doc:"mean speed in m/s"`
	SpeedSpread float64       `key:"speed_spread" default:"0" range:"0..0.999" doc:"waypoint: speeds are uniform within this share of the mean"`
	Pause       time.Duration `key:"pause" default:"100s" range:"0.." doc:"waypoint: mean pause"`
	PauseSpread float64       `key:"pause_spread" default:"0" range:"0..1" doc:"waypoint: pauses are uniform within this share of the mean"`

	File        protocol.File `key:"file" doc:"a trace, or a node,x,y table"`
	Format      string        `key:"format" zero:"auto" choices:"ns2,bonnmotion,bonnmotion3d,one,sumo,gpx,csv,table" doc:"format of the file"`
	DateOrder   string        `key:"date_order" zero:"auto" choices:"dmy,mdy" doc:"settles dates such as 01/02/2026"`
	Coordinates string        `key:"coordinates" zero:"auto" choices:"metres,degrees" doc:"settles what x and y hold"`
	Encoding    string        `key:"encoding" zero:"auto" doc:"character set of the file, such as windows-1252"`
	Decimal     string        `key:"decimal" zero:"auto" choices:"point,comma" doc:"settles numbers such as 1,234"`
	MaxGap      time.Duration `key:"max_gap" zero:"never" range:"1ms.." doc:"a node is absent during a longer gap between its samples"`

	SLAW SLAW `key:"slaw"`
}

// SLAW is the self-similar least-action walk.
type SLAW struct {
	Waypoints      int           `key:"waypoints" default:"600" range:"2..1000000" doc:"places that walkers visit"`
	Hurst          float64       `key:"hurst" default:"0.75" range:"0.5..1" doc:"how strongly they clump"`
	DistanceWeight float64       `key:"distance_weight" default:"3" range:"0..20" doc:"preference for a near next stop"`
	ClusterRange   float64       `key:"cluster_range" default:"50" range:"0.001..1e8" doc:"metres within which waypoints form one cluster"`
	ClusterRatio   int           `key:"cluster_ratio" default:"5" range:"1.." doc:"a walker frequents one in this many clusters"`
	WaypointRatio  int           `key:"waypoint_ratio" default:"5" range:"1.." doc:"and one in this many of their waypoints"`
	PauseExponent  float64       `key:"pause_exponent" default:"1" range:"0.1..2" doc:"index of the Lévy law of pauses"`
	MinPause       time.Duration `key:"min_pause" default:"100s" range:"1ms.." doc:"shortest pause"`
	MaxPause       time.Duration `key:"max_pause" default:"1000s" range:"1ms.." doc:"longest pause"`
	Discard        time.Duration `key:"discard" default:"1h" range:"0..1000h" doc:"walked before time 0, to reach the steady state"`
}

// Channel is the radio and the model of it.
type Channel struct {
	Model         string         `key:"model" default:"airtime" choices:"airtime,dcf,ideal" doc:"contention by message, 802.11 frame by frame, or none; cbr defaults to dcf"`
	RTS           bool           `key:"rts" default:"false" doc:"RTS/CTS before every unicast frame"`
	DataRate      float64        `key:"data_rate" default:"54" range:"0.1..10000" doc:"Mb/s of unicast frames"`
	ControlRate   float64        `key:"control_rate" default:"24" range:"0.1..10000" doc:"Mb/s of ACK, RTS and CTS"`
	BroadcastRate float64        `key:"broadcast_rate" default:"6" range:"0.1..10000" doc:"Mb/s of broadcast frames"`
	SenseRange    float64        `key:"sense_range" zero:"auto" range:"0.001..1e8" doc:"metres within which frames are sensed and interfere; auto is network.range"`
	FrameSize     protocol.Bytes `key:"frame_size" default:"1500B" range:"64B..2304B" doc:"payload of each frame of a large message"`
	Queue         int            `key:"queue" default:"50" range:"1..100000" doc:"single frames that may wait at a node"`
	Backlog       int            `key:"backlog" default:"16" range:"1..100000" doc:"large messages that may wait at a node"`
	Patience      time.Duration  `key:"patience" default:"10s" range:"1ms.." doc:"a message is given up after this plus four times its idle transfer time"`
}

// Cellular is each node's own link to the Internet.
type Cellular struct {
	Rate float64 `key:"rate" default:"0.384" range:"0.001..100000" doc:"Mb/s"`
}

// Content is the catalogue and the demand for it. A list has one value, or one per item.
type Content struct {
	Items      int              `key:"items" default:"4" range:"1..1024" doc:"size of the catalogue"`
	Size       []protocol.Bytes `key:"size" default:"1MB" range:"1B..100GB" doc:"one value, or one per item; so too air_size, popularity and rate"`
	AirSize    []protocol.Bytes `key:"air_size" default:"auto" zero:"auto" range:"1B..100GB" doc:"bytes that a copy takes on the air; auto is its size"`
	Popularity []float64        `key:"popularity" default:"1" range:"0..1" doc:"share of the nodes that are interested"`
	Rate       []float64        `key:"rate" default:"0.01" range:"0..1000" doc:"requests per second of each interested node"`
	Validity   time.Duration    `key:"validity" zero:"never" range:"100ms.." doc:"life of a version"`
	ClockSkew  time.Duration    `key:"clock_skew" default:"1s" range:"0.." doc:"nodes see a version expire up to this much apart"`
	Schedule   []Change         `key:"schedule" doc:"changes of demand, such as [{ at = \"1h\", item = 1, rate = 0.05, popularity = 1 }]"`
}

// Change is an entry of content.schedule. Its time counts from the start of the warm-up.
type Change struct {
	At         *time.Duration `key:"at" range:"0.."`
	Item       int            `key:"item" zero:"all" range:"1.."`
	Rate       *float64       `key:"rate" range:"0..1000"`
	Popularity *float64       `key:"popularity" range:"0..1"`
}

// Protocol is the protocol that runs, and its own keys.
type Protocol struct {
	Name       string `key:"name" doc:"each protocol has its own keys"`
	Definition protocol.Definition
	// Config points to the struct of the protocol's keys.
	Config any
}

// Optimum is the centralised solution that a run is compared with.
type Optimum struct {
	Enabled    bool           `key:"enabled" default:"false" doc:"solve a snapshot every interval and compare the placement with it"`
	Pin        bool           `key:"pin" default:"false" doc:"put the replicas where the optimum has them, in place of the protocol's rule"`
	HopsPerMB  float64        `key:"hops_per_mb" default:"1" range:"0..1e6" doc:"how many hops one megabyte of unused budget costs"`
	Effort     float64        `key:"effort" default:"1" range:"0.01..10000" doc:"scales the solver's work"`
	Budget     protocol.Bytes `key:"budget" zero:"auto" range:"1B.." doc:"auto is protocol.budget"`
	BudgetMode string         `key:"budget_mode" zero:"auto" choices:"shared,split,per-item" doc:"auto is protocol.budget_mode"`
	Interval   time.Duration  `key:"interval" zero:"auto" range:"100ms.." doc:"auto is protocol.storage_time"`
	TTL        int            `key:"ttl" zero:"auto" range:"1..64" doc:"auto is protocol.ttl"`
}

// Metrics is how the run is sampled.
type Metrics struct {
	Interval time.Duration `key:"interval" zero:"auto" range:"1us.." doc:"between samples of the time series; auto gives at most 600"`
}

// Engine is how the run is executed.
type Engine struct {
	Lookahead time.Duration `key:"lookahead" default:"1ms" range:"1us..1s" doc:"latency of a node's network stack, from its action to the channel"`
	Dispatch  string        `key:"dispatch" default:"auto" choices:"auto,inline,goroutine" doc:"where node steps run; it never changes a result"`
}

// End is the last instant of the run.
func (s *Scenario) End() time.Duration { return s.Warmup + s.Duration }

// Keys lists every key with its value, the protocol's own included, table by table.
func (s *Scenario) Keys() []keys.Key { return s.keys }

// Files lists the input files that the run depends on.
func (s *Scenario) Files() []string {
	var files []string
	for _, key := range s.keys {
		if key.Name != "mobility.file" {
			files = append(files, key.Files()...)
		}
	}
	if s.Trace != nil {
		files = append(files, s.Trace.Files()...)
	}
	return files
}

// ForItem picks an item's value from a list that has one value, or one per item.
func ForItem[Value any](values []Value, item int) Value { return values[item%len(values)] }
