package table

import (
	"bufio"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/stats"
	"github.com/driftsim/driftsim/results"
)

// ByItemFile is the long table of a catalogue that is too large for a column per item.
const ByItemFile = "by-item.csv"

func hasLargeCatalogue(r *results.Result) bool {
	return len(r.Metrics.Replicas) > input.MaxDetailedItems
}

// itemList is a metric with an entry for each item, or for each number of items.
type itemList struct {
	name   string
	first  int
	values []float64
}

func itemLists(m *results.Metrics) []itemList {
	return []itemList{
		{"replicas", 1, m.Replicas},
		{"replicas_time_sd", 1, m.ReplicasSD},
		{"replica_share", 1, m.ReplicaShares.Actual},
		{"items_stored", 0, m.ItemsStored},
	}
}

var byItemTable = runTable{ByItemFile, "metric,item,value", byItemRows, hasLargeCatalogue}

func byItemRows(r *results.Result, add func(...string)) {
	for _, list := range itemLists(&r.Metrics) {
		for i, value := range list.values {
			add(list.name, strconv.Itoa(list.first+i), Number(value))
		}
	}
}

var estimateHeader = []string{"mean", "sd", "ci_low", "ci_high", "n"}

func estimateCells(e stats.Estimate) []string {
	return []string{Number(e.Mean), Number(e.SD), Number(e.Low), Number(e.High), strconv.Itoa(e.N)}
}

func removeIfThere(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// RemoveStale removes a table of an earlier report. A file without those columns is the user's own.
func RemoveStale(path, columns string) error {
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	header, _ := bufio.NewReader(file).ReadString('\n') // what cannot be read is left alone
	file.Close()
	if !strings.Contains(header, columns) {
		return nil
	}
	return removeIfThere(path)
}

// writeByItem writes the long table of the points that have a large catalogue.
func (w *writer) writeByItem(ctx context.Context, dir string) error {
	path := filepath.Join(dir, ByItemFile)
	if !w.HasByItem {
		return RemoveStale(path, "metric,item,mean,sd")
	}
	header := slices.Concat(w.pointHeader(), []string{"metric", "item"}, estimateHeader)
	return Write(path, header, func(add func(...string)) error {
		for index := range w.sweep.Points {
			w.addItemCurves(ctx, add, index)
		}
		return ctx.Err()
	})
}

// itemCurves has a curve for each of itemLists, or none if the point's catalogue is small.
func (w *writer) itemCurves(ctx context.Context, point *results.Point) []stats.Curve {
	var curves []stats.Curve
	for _, result := range w.store.Results(point, results.WithMetrics) {
		if !hasLargeCatalogue(result) || ctx.Err() != nil {
			return nil
		}
		lists := itemLists(&result.Metrics)
		if curves == nil {
			curves = make([]stats.Curve, len(lists))
		}
		for l, list := range lists {
			curves[l].Add(list.values)
		}
	}
	// items_stored ends with the most that a node held in a run. Beyond that its shares are 0.
	for _, curve := range curves[max(len(curves)-1, 0):] {
		for i := range curve {
			for range curve[0].Estimate().N - curve[i].Estimate().N {
				curve[i].Add(0)
			}
		}
	}
	return curves
}
