package demand

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"
)

func TestEachItemChangesAsAPoissonProcessOfItsOwn(t *testing.T) {
	c := NewCatalogue(1, 1, make([]Content, 2), nil)
	c.UpdateInterval = 10 * time.Second
	var gaps [2][]float64
	for item := range gaps {
		for now, last := time.Duration(0), -1; len(gaps[item]) < 20000; {
			version, ends := c.Version(item, now)
			if same, sameEnd := c.Version(item, ends-1); version <= last || ends <= now || same != version || sameEnd != ends {
				t.Fatalf("at %v: version %d after %d, until %v; just before that, %d until %v", now, version, last, ends, same, sameEnd)
			}
			gaps[item], now, last = append(gaps[item], (ends-now).Seconds()), ends, version
		}
		if mean, spread := stat.MeanStdDev(gaps[item], nil); math.Abs(mean-10) > 0.25 || math.Abs(spread-10) > 0.35 {
			t.Errorf("the gaps have a mean of %.2f s and a deviation of %.2f s", mean, spread)
		}
	}
	if r := stat.Correlation(gaps[0], gaps[1], nil); math.Abs(r) > 0.03 {
		t.Errorf("two items' gaps correlate by %.3f", r)
	}
}
