package results

import (
	"encoding/json"
	"os"

	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/sealed"
)

// Cost is what one run of a sweep took. It differs each time that the run is made, so it is no part of the Result.
type Cost struct {
	// Workers is the most cores that the run could use.
	Workers int `json:"workers"`
	// WallSeconds covers setting up, simulating and summing up, but not reading inputs or storing the result.
	WallSeconds float64 `json:"wall_s"`
	// CPUSeconds is the process's. Runs that overlap divide it in proportion to their workers.
	CPUSeconds float64 `json:"cpu_s"`
	// Events counts those that nodes handled: timers, deliveries and requests.
	Events int64 `json:"events"`
	// LiveBytes is the run's own data at its end. It is undefined unless the run was Exclusive.
	LiveBytes Number `json:"live_bytes"`
	// ProcessBytes is the most memory that the whole process was seen to hold during the run.
	ProcessBytes int64 `json:"process_bytes"`
	// RunsAtOnce is the mean number of runs under way in the process, this one included.
	RunsAtOnce float64 `json:"runs_at_once"`
	// Exclusive is set if the process did nothing else, and kept to Workers cores.
	Exclusive bool `json:"exclusive"`

	Host      string `json:"host"`
	Processor string `json:"processor"`
	// Cores is how many the process was allowed to run on.
	Cores int `json:"cores"`
	// Platform is the system, the architecture and the version of Go.
	Platform string `json:"platform"`
	Build    string `json:"build"`
}

func (s *Store) costPath(p *Point, seed int64) string {
	extension := ".cost.json"
	if p.Execution != "" {
		extension = "." + p.Execution + extension
	}
	return s.path(p.hashOf(seed), seed, extension)
}

// PutCost stores the cost of a run. Only this module can call it.
func (s *Store) PutCost(_ sealed.Key, p *Point, seed int64, cost *Cost) error {
	text, err := json.Marshal(cost)
	if err != nil {
		return err
	}
	return folder.WriteBytes(s.costPath(p, seed), append(text, '\n'))
}

// Cost reads the cost of a point's run. It is nil if there is none, as for the runs of early releases.
func (s *Store) Cost(_ sealed.Key, p *Point, seed int64) *Cost {
	var cost Cost
	if text, err := os.ReadFile(s.costPath(p, seed)); err != nil || json.Unmarshal(text, &cost) != nil || cost.Workers < 1 {
		return nil
	}
	return &cost
}
