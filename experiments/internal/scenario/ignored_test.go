package scenario

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/keys"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

// A protocol's key needs no tag, since it has an effect at least when the protocol runs.
func TestEveryGeneralKeySaysWhenItHasAnEffect(t *testing.T) {
	for _, definition := range Builtin() {
		s, err := newResolver(t).Unresolved(Settings{
			{Key: "protocol.name", Value: definition.Name()}, {Key: "network.groups", Value: keys.Parse("[{}]")}})
		if err != nil {
			t.Fatal(err)
		}
		for _, key := range s.keys {
			if len(key.Needs()) == 0 && !strings.HasPrefix(key.Name, "protocol.") {
				t.Errorf(`%s has no tag needs:"..."; write needs:"always" if it always has an effect`, key.Name)
			}
		}
		for _, key := range slices.Concat(s.keys, find(s.keys, "network.groups").Tables()[0]) {
			for _, c := range slices.Concat(key.Needs()...) {
				other := find(s.keys, c.Name)
				if other == nil && facts[c.Name] == nil {
					t.Errorf("%s needs %s, which is neither a key nor a fact", key.Name, c.Name)
				}
				for _, value := range c.Values {
					if other == nil || other.Set(value, "") != nil {
						t.Errorf("%s needs %s=%s, which cannot be", key.Name, c.Name, value)
					}
				}
			}
		}
	}
}

func TestAKeyWithoutEffectGetsAWarning(t *testing.T) {
	t.Chdir(testenv.Root())
	const positions = "mobility.file=examples/traces/square.csv "
	const router = "protocol.name=epidemic "
	for assignments, want := range map[string]string{
		"faults.downtime=1m":                                                             "faults.uptime is not set, so faults.downtime is ignored",
		"faults.downtime=1m faults.uptime=1h":                                            "",
		"faults.partition_length=5":                                                      "faults.partition_interval is not set, so faults.partition_length is ignored",
		"protocol.name=election messages.interval=1":                                     "the protocol election does not use messages.interval",
		"protocol.name=consensus messages.ttl=1":                                         "the protocol consensus does not use messages.ttl",
		"protocol.name=aodv storage.capacity=1MB":                                        "the protocol aodv does not use storage.capacity",
		`protocol.name=aodv network.groups=[{capacity="1MB"}]`:                           "the protocol aodv does not use the capacity in network.groups",
		"protocol.name=epidemic storage.capacity=1MB":                                    "",
		"protocol.name=epidemic content.items=0":                                         "",
		"protocol.name=epidemic content.zipf=1":                                          "the protocol epidemic serves no content, so content.zipf is ignored",
		"protocol.name=caching protocol.budget=1MB":                                      "the protocol caching does not use protocol.budget",
		"protocol.name=caching protocol.budget=9MB optimum.enabled=true":                 "",
		"optimum.pin=true protocol.tolerance=0.1 protocol.timeout=1":                     "optimum.pin places the copies, so protocol.tolerance is ignored",
		"optimum.effort=2":                                                               "optimum.enabled is not set and optimum.pin is not set, so optimum.effort is ignored",
		"channel.model=ideal channel.fading=1":                                           "only channel.model=sinr uses channel.fading",
		"mobility.model=slaw mobility.pause=1":                                           "mobility.model is slaw, so mobility.pause is ignored; set mobility.model to waypoint or map",
		"mobility.speed=3 network.groups=[{speed=2}]":                                    "every entry of network.groups has its own, so mobility.speed is ignored",
		"mobility.speed=3 network.groups=[{nodes=1,speed=2},{}]":                         "",
		"protocol.relay=all protocol.pgb_enough=1":                                       "protocol.relay is all, so protocol.pgb_enough is ignored; set protocol.relay to pgb",
		"protocol.name=steered protocol.discovery=origin protocol.ttl=3":                 "",
		"content.total_rate=1 content.rate=2":                                            "content.total_rate is set, so content.rate is ignored",
		"storage.eviction=lfu":                                                           "storage is unlimited, so storage.eviction is ignored; set storage.capacity",
		`storage.eviction=lfu network.groups=[{capacity="9MB"}]`:                         "",
		"network.range=30 network.groups=[{range=50}]":                                   "every radio has its own, so network.range is ignored",
		"network.range=30 network.groups=[{nodes=9,range=50},{}]":                        "",
		"network.range=50 network.groups=[{range=50}]":                                   "",
		"channel.model=dcf channel.data_rate=6 network.radios=[{name='a',data_rate=12}]": "every radio has its own, so channel.data_rate is ignored",
		router + "messages.ttl=5 network.groups=[{ttl=3}]":                               "every entry of network.groups has its own, so messages.ttl is ignored",
		router + "messages.ttl=5 messages.size=9kB messages.generators=[{gap=1,ttl=3}]":  "every entry of messages.generators has its own, so messages.ttl is ignored",
		"protocol.name=maxprop storage.capacity=1MB storage.eviction=lru":                "the protocol maxprop does not use storage.eviction",
		positions + "mobility.model=trace":                                               "",
		positions + "mobility.speed=1 mobility.pause=2":                                  "mobility.file is set, so mobility.speed and mobility.pause are ignored",
	} {
		s, err := newResolver(t).Load("", strings.Fields(assignments)...)
		if err != nil {
			t.Errorf("%s: %v", assignments, err)
			continue
		}
		if got := strings.Join(s.Warnings, "\n"); got != want {
			t.Errorf("%s:\n got %q\nwant %q", assignments, got, want)
		}
		// The file that a run stores gives every key, and must bring no further warning.
		stored := filepath.Join(t.TempDir(), "scenario.toml")
		if err := os.WriteFile(stored, []byte(s.TOML()), 0o600); err != nil {
			t.Fatal(err)
		}
		again, err := newResolver(t).Load(stored)
		if err != nil || want == "" && len(again.Warnings) > 0 {
			t.Errorf("%s, as stored: %v, %v", assignments, again, err)
		}
	}
}

func TestTrafficThatCannotWorkGetsAWarningBeforeTheRun(t *testing.T) {
	const small = `messages.size=[1kB,3kB] network.groups=[{name="small",nodes=4,capacity="2kB"},{name="large"}] `
	for assignments, want := range map[string]string{
		small:                         "source's whole buffer",
		small + "messages.from=large": "",
		small + "messages.from=large channel.model=contact":                     "addressee's whole buffer",
		small + "messages.from=large messages.to=large channel.model=contact":   "",
		small + `messages.generators=[{gap=1,size="2kB"},{gap=1,from="large"}]`: "",
		"messages.gap=100 duration=20":                                          "makes none",
	} {
		s, err := newResolver(t).Load("", strings.Fields("protocol.name=epidemic "+assignments)...)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", assignments, got, want)
		}
	}
}

func TestEndingAFaultThatIsNotInForceGetsAWarning(t *testing.T) {
	for assignments, want := range map[string]string{
		"faults.schedule=[{at=1,crash=[1]},{at=2,recover=[2]}]":   "entry 2 of faults.schedule recovers a node",
		"faults.schedule=[{at=2,recover=[1]},{at=1,crash=[1]}]":   "",
		"faults.schedule=[{at=2,recover=[1]}] faults.uptime=1":    "",
		"faults.schedule=[{at=3,pause=[1]},{at=2,resume=[1]}]":    "resumes a node",
		"faults.schedule=[{at=1,crash=[0]},{at=2,heal=true}]":     "heals a network",
		"faults.schedule=[{at=1,partition=[4]},{at=2,heal=true}]": "",
		"faults.loss=0.1 faults.until=1000h":                      "never stop",
	} {
		s, err := newResolver(t).Load("", strings.Fields(assignments)...)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(s.Warnings, "\n"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", assignments, got, want)
		}
	}
}

func TestAFileIsWarnedOnlyOfValuesThatWouldNotHoldAnyway(t *testing.T) {
	for text, warns := range map[string]bool{"faults.downtime = '1m'": false, "faults.downtime = '2m'": true} {
		if s, err := loadText(t, text); err != nil || (len(s.Warnings) > 0) != warns {
			t.Errorf("%s: %v, %v", text, s, err)
		}
	}
}

func TestAUsersProtocolSaysWhatItIgnoresAndNeeds(t *testing.T) {
	type config struct {
		Mode  string `key:"mode" default:"a" choices:"a,b"`
		Depth int    `key:"depth" needs:"protocol.mode=b"`
	}
	mine := protocol.Define("mine", "", func(*config) protocol.Machine { return nil }).Ignoring("storage")
	resolver, _ := NewResolver(mine)
	s, err := resolver.Load("", "protocol.depth=2", "storage.capacity=1MB", "messages.interval=1")
	want := []string{"the protocol mine does not use storage.capacity",
		"protocol.mode is a, so protocol.depth is ignored; set protocol.mode to b"}
	if err != nil || !slices.Equal(s.Warnings, want) {
		t.Errorf("%v, %v", s, err)
	}
}
