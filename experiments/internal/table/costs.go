package table

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

// CostsFile has the time and memory of each run. Unlike the other tables, it differs whenever runs are made again.
const CostsFile = "costs.csv"

var costHeader = []string{
	"workers_used", "wall_s", "cpu_s", "events", "live_bytes", "process_bytes", "runs_at_once", "exclusive",
	"host", "processor", "cores", "platform", "build",
}

func costCells(c *results.Cost) []string {
	if c == nil {
		return make([]string, len(costHeader))
	}
	rounded := func(value float64, decimals int) string { return strconv.FormatFloat(value, 'f', decimals, 64) }
	return []string{
		strconv.Itoa(c.Workers), rounded(c.WallSeconds, 6), rounded(c.CPUSeconds, 6), strconv.FormatInt(c.Events, 10),
		Number(c.LiveBytes), strconv.FormatInt(c.ProcessBytes, 10), rounded(c.RunsAtOnce, 2), strconv.FormatBool(c.Exclusive),
		Text(c.Host), Text(c.Processor), strconv.Itoa(c.Cores), Text(c.Platform), Text(c.Build),
	}
}

// writeCosts has a row for each row of runs.csv.
func (w *writer) writeCosts(ctx context.Context, dir string) error {
	header := slices.Concat(w.pointHeader(), []string{"seed"}, costHeader)
	return writeOwn(filepath.Join(dir, CostsFile), header, func(add func(...string)) error {
		for index, point := range w.sweep.Points {
			for run := 0; run < w.Points[index].Total() && ctx.Err() == nil; run++ {
				seed := w.sweep.Seed + int64(run)
				add(slices.Concat(w.pointCells(index), []string{strconv.FormatInt(seed, 10)}, costCells(w.store.Cost(sealed.Key{}, point, seed)))...)
			}
		}
		return ctx.Err()
	})
}
