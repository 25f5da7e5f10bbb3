//go:build validate

package theone

import "testing"

// With -v this prints the table of docs/guides/the-one.md. The ONE has three seeds of the default, and one of the example.
func TestTheStockScenariosAgreeWithTheONE(t *testing.T) {
	limits := map[string]float64{
		"contacts": 0.05, "created": 0.01, "started": 0.1, "relayed": 0.1, "aborted": 0.1, "dropped": 0.1,
		"delivered": 0.1, "latency_avg": 0.1, "hopcount_avg": 0.1, "buffertime_avg": 0.1,
	}
	compareWithTheONE(t, "default", "EpidemicRouter", "", 10, limits)
	compareWithTheONE(t, "default", "SprayAndWaitRouter", "", 10, limits)
	compareWithTheONE(t, "prophet_settings", "ProphetRouter", "prophet_settings.txt", 10, limits)
}
