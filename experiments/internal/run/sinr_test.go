package run

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
)

var radioFolder = filepath.Join("..", "..", "..", "validation", "radio")

// radioSetting is a case of validation/radio with its options, and what ns-3 made of it.
type radioSetting struct {
	name, fading, rate string
	x                  float64
	first              int
	// total is in Mb/s. delivery is the share of broadcasts received, or NaN.
	total, delivery float64
}

func (s radioSetting) String() string {
	return fmt.Sprintf("%s x=%g first=%d fading=%s rate=%s", s.name, s.x, s.first, s.fading, s.rate)
}

func readRows(t *testing.T, path string) [][]string {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func writeRows(t *testing.T, path string, rows [][]string) {
	t.Helper()
	var text strings.Builder
	for _, row := range rows {
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		t.Fatal(err)
	}
}

// cell is the number in a cell, or NaN.
func cell(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// radioSettings reads the first row of each setting, which is its total or its only flow.
func radioSettings(t *testing.T) (settings []radioSetting) {
	rows := readRows(t, filepath.Join(radioFolder, "reference.csv"))
	for i, row := range rows[1:] {
		if !slices.Equal(row[:5], rows[i][:5]) {
			settings = append(settings, radioSetting{
				name: row[0], x: cell(row[1]), first: int(cell(row[2])), fading: row[3], rate: row[4],
				total: cell(row[6]), delivery: cell(row[8]),
			})
		}
	}
	return settings
}

// run returns the mean of three seeds: the total goodput, and that over the first flow's offered rate.
func (s radioSetting) run(t *testing.T, keys string) (total, delivery float64) {
	source, folder := filepath.Join(radioFolder, "cases", s.name), t.TempDir()
	nodes, flows := readRows(t, filepath.Join(source, "nodes.csv")), readRows(t, filepath.Join(source, "flows.csv"))
	for _, node := range nodes[1:] {
		if s.x > 0 && cell(node[1]) > 0 {
			node[1] = fmt.Sprint(s.x)
		}
	}
	if s.first > 0 {
		flows = flows[:1+s.first]
	}
	writeRows(t, filepath.Join(folder, "nodes.csv"), nodes)
	writeRows(t, filepath.Join(folder, "flows.csv"), flows)
	total = sinrGoodput(t, folder, fmt.Sprintf("channel.fading=%s channel.data_rate=%s %s", s.fading, s.rate, keys))
	return total, total / cell(flows[1][4])
}

func sinrGoodput(t *testing.T, folder, keys string) (total float64) {
	const seeds = 3
	for seed := 1; seed <= seeds; seed++ {
		m := metrics(t, fmt.Sprintf("channel.model=sinr %s seed=%d %s", flowKeys(folder), seed, keys))
		total += floats.Sum(m.GoodputMbps) / seeds
	}
	return total
}

func flowKeys(folder string) string {
	return fmt.Sprintf("protocol.name=cbr protocol.flows=%s/flows.csv mobility.file=%[1]s/nodes.csv", folder)
}

// allowedGap is how far a total in Mb/s may be from ns-3's.
func allowedGap(theirs float64) float64 { return max(0.05*theirs, 0.5) }

// check compares a setting with ns-3.
func (s radioSetting) check(t *testing.T) {
	total, delivery := s.run(t, "")
	t.Logf("| %s | %.2f | %.2f | %+.2f |", s, s.total, total, total-s.total)
	if math.Abs(delivery-s.delivery) > 0.02 {
		t.Errorf("%s: %.1f %% of broadcasts arrive, and %.1f %% in ns-3", s, 100*delivery, 100*s.delivery)
	}
	if math.Abs(total-s.total) > allowedGap(s.total) {
		t.Errorf("%s: %.2f Mb/s, and %.2f in ns-3", s, total, s.total)
	}
}

// One setting for each of ns-3's rules. The tag validate runs them all.
func TestSINRFollowsNS3(t *testing.T) {
	chosen := []string{
		"link x=100 first=0 fading=0 rate=54", "link x=220 first=0 fading=0 rate=12", "link x=150 first=0 fading=1 rate=12",
		"broadcast x=200 first=0 fading=3 rate=6", "capture-heard x=10 first=0 fading=0 rate=54",
		"capture-hidden x=120 first=0 fading=0 rate=12", "sum-noise x=0 first=5 fading=0 rate=54",
		"sum-sense x=0 first=4 fading=0 rate=54", "parallel x=280 first=0 fading=0 rate=54",
	}
	left := func(s radioSetting) bool { return !slices.Contains(chosen, s.String()) }
	settings := slices.DeleteFunc(radioSettings(t), left)
	if len(settings) != len(chosen) {
		t.Fatalf("the reference has only %v", settings)
	}
	for _, s := range settings {
		s.check(t)
	}
}
