package theone

import (
	"encoding/csv"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/testenv"
)

// stock imports The ONE's default settings with some of its own files, or other lines, on top.
func stock(t *testing.T, example, lines string) *Import {
	t.Helper()
	folder, top := testenv.Shared(t, "one/stock"), filepath.Join(t.TempDir(), "top.txt")
	if err := os.WriteFile(top, []byte(lines), 0o600); err != nil {
		t.Fatal(err)
	}
	files := []string{filepath.Join(folder, DefaultFile)}
	if example != "" {
		files = append(files, filepath.Join(folder, "example_settings", example))
	}
	im, err := Read(Options{Files: append(files, top)})
	if err != nil {
		t.Fatal(err)
	}
	return im
}

func TestTheStockFilesImport(t *testing.T) {
	for example, want := range map[string]struct{ setups, unsupported int }{
		"": {1, 0}, "epidemic_settings.txt": {1, 0}, "snw_settings.txt": {1, 0}, "prophet_settings.txt": {1, 0},
		"cluster_settings.txt": {1, 0}, "snw_comparison_settings.txt": {22, 0},
		"ping_app_settings.txt": {1, 8}, "wlan-interface.txt": {1, 2}, "connect_connector_test.txt": {1, 4},
	} {
		if im := stock(t, example, ""); len(im.setups) != want.setups || len(im.Unaccepted(nil)) != want.unsupported {
			t.Errorf("%s: %d set-ups, and unsupported %v", example, len(im.setups), im.Unaccepted(nil))
		}
	}
}

// meansOfTheONE has the mean of each column over the rows of helsinki.csv with a scenario and router.
func meansOfTheONE(t *testing.T, name, router string) map[string]float64 {
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "validation", "one", "helsinki.csv"))
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	means, count := map[string]float64{}, 0.0
	for _, row := range rows[1:] {
		if row[0] == name && row[1] == router {
			count++
			for i, heading := range rows[0] {
				value, _ := strconv.ParseFloat(row[i], 64)
				means[heading] += (value - means[heading]) / count
			}
		}
	}
	return means
}

// compareWithTheONE holds the fields of our MessageStatsReport, and the contacts, to limits as shares.
func compareWithTheONE(t *testing.T, name, router, example string, seeds int, limits map[string]float64) {
	got := map[string]float64{}
	for seed := 1; seed <= seeds; seed++ {
		im := stock(t, example, "Group.router = "+router+"\nMovementModel.rngSeed = "+strconv.Itoa(seed))
		contacts := 0
		result, err := run.Run(t.Context(), resolve(t, im, im.TOML()), run.Options{Watch: func(e event.Event) {
			if e.Kind == event.LinkUp && e.Node < e.Peer {
				contacts++
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		got["contacts"] += float64(contacts) / float64(seeds)
		for line := range strings.Lines(messageStats("", result)) {
			field, text, _ := strings.Cut(strings.TrimSpace(line), ": ")
			value, _ := strconv.ParseFloat(text, 64)
			got[field] += value / float64(seeds)
		}
	}
	want := meansOfTheONE(t, name, router)
	for _, field := range slices.Sorted(maps.Keys(limits)) {
		off := got[field]/want[field] - 1
		t.Logf("%s %s %s: %.1f against %.1f, %+.1f %%", name, router, field, got[field], want[field], 100*off)
		if !(math.Abs(off) <= limits[field]) {
			t.Errorf("%s %s: %s is %g, and %g in The ONE", name, router, field, got[field], want[field])
		}
	}
}

// The tag validate compares both routers over ten seeds.
func TestOneSeedOfTheStockDefaultIsNearTheONE(t *testing.T) {
	compareWithTheONE(t, "default", "SprayAndWaitRouter", "", 1,
		map[string]float64{"contacts": 0.1, "created": 0.02, "delivered": 0.15, "relayed": 0.1, "buffertime_avg": 0.15})
}
