package theone

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/run"
)

// Every figure follows from the events by hand. A message takes a second to cross a link, and a millisecond to start.
func TestReportsHaveTheONEsLayout(t *testing.T) {
	events := filepath.Join(t.TempDir(), "events.txt")
	const lines = `1 C early 0 1 1000
		20 C M1 0 9 1000
		21 C M2 7 9 1000
		30 CONN 0 6 up
		35 CONN 0 6 down
		40 CONN 6 9 up
		45 CONN 6 9 down
		50 CONN 7 9 up
		50.5 CONN 7 9 down
		60 CONN 7 9 up
		65 CONN 7 9 down`
	if err := os.WriteFile(events, []byte(lines), 0o600); err != nil {
		t.Fatal(err)
	}
	im := mustImport(t, "Scenario.simulateConnections = false|Scenario.endTime = 200|Report.warmup = 10|"+
		"bt.transmitSpeed = 1k|Group.msgTtl = 3|Group.sendQueue = FIFO|Events1.filePath = "+filepath.ToSlash(events))
	result, err := run.Run(t.Context(), resolve(t, im, im.TOML()), run.Options{})
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := WriteReports(dir, "a/b", result); err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]string{
		"a_b_MessageStatsReport.txt": `Message stats for scenario a_b
sim_time: 200.0000
created: 2
started: 4
relayed: 3
aborted: 1
dropped: 3
removed: 0
delivered: 2
delivery_prob: 1.0000
response_prob: 0.0000
overhead_ratio: 0.5000
latency_avg: 30.5010
latency_med: 40.0010
hopcount_avg: 1.5000
hopcount_med: 2
buffertime_avg: 115.9993
buffertime_med: 120.0000
rtt_avg: NaN
rtt_med: NaN
`,
		"a_b_DeliveredMessagesReport.txt": `# time  ID  size  hopcount  deliveryTime  fromHost  toHost  remainingTtl  isResponse  path
41.0010 M1 1000 2 21.0010 n0 c9 2 N n0->c6->c9
61.0010 M2 1000 1 40.0010 c7 c9 2 N c7->c9
`,
	} {
		if got, err := os.ReadFile(filepath.Join(dir, name)); string(got) != want {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}
