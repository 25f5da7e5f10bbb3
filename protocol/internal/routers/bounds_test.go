package routers_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol/internal/routers"
	"github.com/driftsim/driftsim/results"
)

// checkBound demands that something is delivered, and nothing before its earliest arrival or after its time.
func checkBound(t *testing.T, name string, result *results.Result) {
	t.Helper()
	if result.Metrics.Messages.Delivered == 0 {
		t.Errorf("%s: nothing was delivered", name)
	}
	for _, d := range result.Deliveries {
		if d.Delivered.Defined() && !(d.Delivered >= d.Earliest) {
			t.Errorf("%s: %+v beats its earliest arrival", name, d)
		}
	}
}

func TestNoMessageBeatsItsEarliestArrivalAmongNineDevices(t *testing.T) {
	checkRealTraces(t, "haggle-one-intel.tsv")
}

func checkRealTraces(t *testing.T, traces ...string) {
	for _, trace := range traces {
		set := []string{"mobility.file=" + testenv.Shared(t, "traces/contacts/"+trace), "messages.interval=1h",
			"channel.model=contact"}
		for _, router := range routers.Protocols() {
			result := simulate(t, "", append(set, "protocol.name="+router.Name())...)
			checkBound(t, trace+" "+router.Name(), result)
			// With small messages and no limits, flooding is all but the bound itself.
			if m := result.Metrics.Messages; router.Name() == "epidemic" &&
				(m.Delivered != m.Reachable || m.ExcessLatency.P75 > 1) {
				t.Errorf("%s: epidemic gives %+v", trace, m)
			}
		}
	}
}

func TestRoutersRunOnEveryChannelThroughFaultsInAnyRegions(t *testing.T) {
	base := strings.Fields(`network.nodes=24 network.width=1500 network.height=300 mobility.speed=10 mobility.pause=0
		duration=150 messages.interval=4s messages.size=4kB messages.ttl=80s storage.capacity=40kB
		faults.loss=0.1 faults.uptime=60s faults.downtime=5s faults.partition_interval=60s faults.partition_length=5s`)
	for _, channel := range []string{"contact", "ideal", "airtime", "dcf", "sinr"} {
		for _, router := range routers.Protocols() {
			name := router.Name() + " on " + channel
			set := append(slices.Clip(base), "channel.model="+channel, "protocol.name="+router.Name())
			result := simulate(t, "", set...)
			checkBound(t, name, result)
			if _, pays := result.Metrics.Air["summary"]; pays == (channel == "contact") {
				t.Errorf("%s sends %v", name, result.Metrics.Air)
			}
			if router.Name() != "prophet" {
				continue
			}
			for _, engine := range []string{"engine.regions=3", "engine.dispatch=goroutine"} {
				if other := simulate(t, "", append(set, engine)...); other.Digest != result.Digest {
					t.Errorf("%s: %s changes the digest", name, engine)
				}
			}
		}
	}
}

// Nothing may stall for good: where links last, retries get every message to every node, once.
func TestEpidemicFloodsAStillNetworkDespiteLoss(t *testing.T) {
	for _, channel := range []string{"contact", "ideal", "airtime", "dcf"} {
		set := strings.Fields(`protocol.name=epidemic mobility.model=static network.nodes=10 network.width=60
			network.height=60 duration=300 messages.interval=1s messages.until=20s faults.loss=0.3`)
		m := simulate(t, "", append(set, "channel.model="+channel)...).Metrics.Messages
		if m.Delivered != m.Created || m.Relayed != 9*m.Created {
			t.Errorf("%s: %d created, %d delivered, %d transfers", channel, m.Created, m.Delivered, m.Relayed)
		}
	}
}

func TestBuffersThatTakeBackWhatTheyDropAreWarnedOf(t *testing.T) {
	base := strings.Fields(`protocol.name=epidemic channel.model=contact network.nodes=4 network.width=50
		network.height=50 duration=3 messages.interval=0.3s`)
	for groups, want := range map[string]bool{`[{nodes=2},{capacity="2kB"}]`: true, "[]": false} {
		result := simulate(t, "", append(slices.Clip(base), "network.groups="+groups)...)
		if got := strings.Contains(strings.Join(result.Warnings, ""), "takes back"); got != want {
			t.Errorf("the groups %s give the warnings %q", groups, result.Warnings)
		}
	}
}
