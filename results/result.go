// Package results is what runs leave: metrics as typed values, and the folders that store them.
//
// [ReadResult] reads one run, and [Open] the folder of a sweep or a study. In a folder, files are
// named by what they hold and appear in one step, so processes share it without locks, and folders
// merge by copying. docs/reference/results.md describes the format.
package results

import "encoding/json"

// Format is the version of the JSON layout. Fields may be added within a version; none is ever
// removed or given a new meaning.
const Format = 1

// Result is everything that one run leaves. It holds no wall-clock value.
type Result struct {
	Format int `json:"format"`
	// Model is the version of the simulated behaviour. Results of different models do not compare.
	Model int `json:"model"`
	// Build is the version of the program that made the result.
	Build    string          `json:"build"`
	Scenario json.RawMessage `json:"scenario"`
	Digest   string          `json:"digest"`
	Warnings []string        `json:"warnings"`
	Metrics  Metrics         `json:"metrics"`
	Series   Series          `json:"series"`
	Nodes    Nodes           `json:"nodes"`
	// Properties are those that the protocol and its clients declare. A run that violates one leaves no result.
	Properties []Property `json:"properties,omitempty"`
	Findings   []Finding  `json:"findings,omitempty"`
	// Deliveries has every message of [messages], and Streets the lines of mobility.map. A sweep
	// stores neither.
	Deliveries []Delivery `json:"deliveries,omitempty"`
	Streets    []Street   `json:"streets,omitempty"`
}

// Series follows a run through time, warm-up included. Times are seconds from its start.
type Series struct {
	Warmup float64   `json:"warmup"`
	Time   []float64 `json:"time"`
	// Replicas is by item, then time. Beyond 1024 items it has only the first few, and MeanReplicas
	// is the mean over all, by time.
	Replicas     [][]int   `json:"replicas"`
	MeanReplicas []float64 `json:"mean_replicas,omitempty"`
	// DelayQuantiles is the delay at 0, 1, ..., 100 %; empty if no query was answered.
	DelayQuantiles []float64      `json:"delay_quantiles"`
	Optimum        *OptimumSeries `json:"optimum,omitempty"`
	Messages       *MessageSeries `json:"messages,omitempty"`
}

// Nodes has one entry per node in each list. Positions and holdings are those at the end.
type Nodes struct {
	Label   []string  `json:"label"`
	X       []float64 `json:"x"`
	Y       []float64 `json:"y"`
	Present []bool    `json:"present"`
	// Layout is set if the links came from a contact trace. X and Y are then a drawing of its graph.
	Layout bool `json:"layout,omitempty"`
	// Answered counts the queries that the node answered.
	Answered []int64 `json:"answered"`
	// Holds lists items, counted from 1.
	Holds [][]int `json:"holds"`
	// Energy is nil unless the run counts it.
	Energy *NodeEnergy `json:"energy,omitempty"`
}
