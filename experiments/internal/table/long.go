package table

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/metric"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// The long tables hold what summary.csv does in a few columns, with a row for each point and metric.
const (
	// EstimatesFile has every metric but the entries of lists by item.
	EstimatesFile = "estimates.csv"
	// ItemsFile has those entries, for a catalogue of any size.
	ItemsFile = "items.csv"
)

// errUsersFile stops a table from replacing a file that the user put in the folder before the table existed.
var errUsersFile = errors.New("was not written by driftsim, and a table of that name is due; rename it, and run this again")

// writeOwn is Write for a table that earlier releases did not leave.
func writeOwn(path string, header []string, fill func(add func(...string)) error) error {
	if file, err := os.Open(path); err == nil {
		first, _ := bufio.NewReader(file).ReadString('\n') // an empty file may be replaced
		file.Close()
		ours := strings.HasPrefix(first, header[0]+",") && strings.Contains(first, ","+header[len(header)-1])
		if first != "" && !ours {
			return fmt.Errorf("%s %w", path, errUsersFile)
		}
	}
	return Write(path, header, fill)
}

// rows are the functions that add a row to each of a sweep's tables.
type rows struct{ run, point, estimate, item func(...string) }

// writeAll writes the tables that one pass over the runs fills.
func (w *writer) writeAll(ctx context.Context, dir string) error {
	estimates := slices.Concat(w.pointHeader(), []string{"metric"}, estimateHeader)
	items := slices.Concat(w.pointHeader(), []string{"metric", "item"}, estimateHeader)
	return Write(filepath.Join(dir, SummaryFile), w.summaryHeader(), func(addPoint func(...string)) error {
		return Write(filepath.Join(dir, RunsFile), w.runsHeader(), func(addRun func(...string)) error {
			return writeOwn(filepath.Join(dir, EstimatesFile), estimates, func(addEstimate func(...string)) error {
				return writeOwn(filepath.Join(dir, ItemsFile), items, func(addItem func(...string)) error {
					return w.fill(ctx, rows{addRun, addPoint, addEstimate, addItem})
				})
			})
		})
	})
}

// addLongRows leaves out what no run of the point has.
func (w *writer) addLongRows(ctx context.Context, add rows, index int, samples []stats.Sample) {
	cells := w.pointCells(index)
	for i, name := range w.Metrics {
		e := samples[i].Estimate()
		switch list, item := metric.Item(name); {
		case e.N == 0:
		case list == "":
			add.estimate(slices.Concat(cells, []string{Text(name)}, estimateCells(e))...)
		case !w.large:
			add.item(slices.Concat(cells, []string{list, strconv.Itoa(item)}, estimateCells(e))...)
		}
	}
	if w.large {
		w.addItemCurves(ctx, add.item, index)
	}
}

// addItemCurves adds the rows of a point whose catalogue is too large for columns.
func (w *writer) addItemCurves(ctx context.Context, add func(...string), index int) {
	cells, lists := w.pointCells(index), itemLists(&results.Metrics{})
	for l, curve := range w.itemCurves(ctx, w.sweep.Points[index]) {
		for i, sample := range curve {
			name := []string{lists[l].name, strconv.Itoa(lists[l].first + i)}
			add(slices.Concat(cells, name, estimateCells(sample.Estimate()))...)
		}
	}
}
