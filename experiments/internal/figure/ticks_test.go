package figure

import (
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestTicksAreShort(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"0 2M 4M 6M 8M":     labelled(linearTicks(0, 8e6, 5, false)),
		"−50k 0 50k 100k":   labelled(linearTicks(-6e4, 1.2e5, 5, false)),
		"0 5000 10000":      labelled(linearTicks(0, 1.2e4, 5, false)),
		"0 10µ 20µ":         labelled(linearTicks(0, 2.6e-5, 5, false)),
		"100k 1M 10M 100M":  logTicks(6e4, 2e8),
		"0.0001 0.001 0.01": logTicks(2e-5, 2e-2),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(strings.Fields(strings.Join(labels, " ")), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
