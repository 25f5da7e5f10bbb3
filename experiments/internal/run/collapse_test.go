package run

import (
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/radio"
)

// slowStrip is the usual set-up of the caching literature: long frames, long paths and little traffic.
const slowStrip = "protocol.name=cache-path network.nodes=100 network.width=1500 network.height=320 network.range=250 " +
	"mobility.speed=1 channel.data_rate=2 channel.control_rate=1 channel.broadcast_rate=1 content.items=1000 " +
	"content.size=5500B content.zipf=0.8 content.total_rate=0.04 content.origins=2 storage.capacity=800kB warmup=100 duration=300 "

func TestLightTrafficOfLongFramesDoesNotCollapse(t *testing.T) {
	for _, variant := range []string{"channel.model=dcf", "channel.model=dcf channel.standard=802.11b", "channel.model=airtime"} {
		m := metrics(t, slowStrip+variant)
		if lost := float64(m.Channel.Collisions) / float64(m.Channel.Frames); !(m.Delay.Mean < 0.25 && lost < 0.35) {
			t.Errorf("%s: the mean delay is %.2f s, and %.2f of the frames are lost", variant, m.Delay.Mean, lost)
		}
	}
}

func TestARunThatLosesMostFramesWarns(t *testing.T) {
	hidden := "protocol.name=cbr protocol.flows=" + peersFolder + "/cases/hidden/flows.csv mobility.file=" +
		peersFolder + "/cases/hidden/nodes.csv channel.standard=802.11b channel.data_rate=2 "
	for variant, want := range map[string]bool{
		"channel.model=dcf": true, "channel.model=airtime": true, "channel.model=ideal": false,
		// The remedies that the warning names do cure it.
		"channel.rts=true": false, "channel.sense_range=200": false,
	} {
		warnings := simulate(t, load(t, hidden+variant), Options{}).Warnings
		got := slices.ContainsFunc(warnings, func(w string) bool {
			return strings.Contains(w, "frames were lost") && strings.Contains(w, "channel.rts=true")
		})
		if got != want {
			t.Errorf("%s: the warnings are %q", variant, warnings)
		}
	}
}

func TestAStandardGivesTheRatesThatAreNotSet(t *testing.T) {
	for settings, want := range map[string][3]float64{
		"channel.standard=802.11b":                     {11, 1, 1},
		"channel.standard=802.11b channel.data_rate=2": {2, 1, 1},
		"channel.standard=802.11p channel.model=sinr":  {6, 6, 6},
		"channel.standard=802.11g":                     {54, 24, 6},
	} {
		if got := load(t, settings).Channel.Radio().Rates; got != (radio.Rates{DataRate: want[0], ControlRate: want[1], BroadcastRate: want[2]}) {
			t.Errorf("%s: the rates are %v, want %v", settings, got, want)
		}
	}
	if warnings := load(t, "channel.standard=802.11b channel.data_rate=54").Warnings; len(warnings) != 1 {
		t.Errorf("a rate above the standard's gives the warnings %q", warnings)
	}
}
