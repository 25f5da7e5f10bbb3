package table

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/results"
)

func TestTheLongTablesStayNarrowForAnyCatalogue(t *testing.T) {
	st, sweep := twoPoints(t, func(point int, seed int64) *results.Metrics {
		return &results.Metrics{Queries: seed, Replicas: slices.Repeat([]float64{float64(seed)}, 200+900*point)}
	})
	must(t, st.PutCost(sealed.Key{}, sweep.Points[1], 2, &results.Cost{Workers: 3, WallSeconds: 1.5, Host: "=host"}))
	_, err := Sweep(t.Context(), st, sweep, st.Dir, nil)
	must(t, err)
	items, _ := os.ReadFile(filepath.Join(st.Dir, ItemsFile))
	estimates, _ := os.ReadFile(filepath.Join(st.Dir, EstimatesFile))
	if !strings.HasPrefix(string(items), "point,scheme,metric,item,mean,sd,ci_low,ci_high,n\n1,a,replicas,1,2,1,") ||
		strings.Count(string(items), ",replicas,") != 200+1100 {
		t.Errorf("the items begin %.200s", items)
	}
	if text := string(estimates); !strings.Contains(text, "\n2,b,queries,2,1,") || strings.Contains(text, "replicas.1") {
		t.Errorf("the estimates are %s", text)
	}
	costs := filepath.Join(st.Dir, CostsFile)
	if got := column(t, costs, "wall_s") + column(t, costs, "host"); got != "||||1.500000|||||'=host|" {
		t.Errorf("the costs are %s", got)
	}

	must(t, os.WriteFile(costs, []byte("my,own\n"), 0o666))
	if _, err := Sweep(t.Context(), st, sweep, st.Dir, nil); !errors.Is(err, errUsersFile) {
		t.Errorf("a user's file gave %v", err)
	}
}
