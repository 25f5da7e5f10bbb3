package run

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/protocol"
)

// threeNodes returns the keys of a run on a table of positions, whose rows are time,node,x,y.
func threeNodes(t *testing.T, rows string) string {
	path := filepath.Join(t.TempDir(), "positions.csv")
	if err := os.WriteFile(path, []byte("time,node,x,y\n"+rows), 0o600); err != nil {
		t.Fatal(err)
	}
	return "network.layout=none mobility.file=" + path + " "
}

// stillInARow has node 1 at 40 m from node 0, and node 2 at 300 m.
const stillInARow = "0,0,0,0\n0,1,40,0\n0,2,300,0\n20,0,0,0\n20,1,40,0\n20,2,300,0\n"

const twoRadios = `network.radios=[{name="near",range=50,data_rate=8},{name="far",range=500,data_rate=1}] `

func TestTwoNodesLinkWithinTheShorterRangeOfARadioThatBothHave(t *testing.T) {
	neighbours := func(d *diary, n protocol.Node, e *protocol.Event) {
		if e.Kind == protocol.Start {
			d.write(n, "%v", n.Neighbours())
			n.Broadcast(protocol.Message{Kind: fmt.Sprint(n.ID())})
		}
	}
	for _, c := range []struct{ models, keys, want string }{
		{"airtime dcf ideal contact links", `network.groups=[{nodes=1,range=400},{nodes=1},{nodes=1,range=300}]`, "[1 2] [0] [0]"},
		{"airtime dcf ideal contact links", `network.groups=[{nodes=1,range=39},{nodes=2,range=270}]`, "[] [2] [1]"},
		{"airtime dcf ideal contact links", `network.range=1000 network.groups=[{nodes=1,radios=[]},{nodes=2}]`, "[] [2] [1]"},
		{"dcf ideal contact", twoRadios + `network.groups=[{nodes=1,radios="far"},{nodes=1},{nodes=1,radios="far"}]`, "[2] [] [0]"},
		{"ideal contact", twoRadios + `network.groups=[{nodes=1,radios=["near","far"]},{nodes=1},{nodes=1,radios="far"}]`, "[1 2] [0] [0]"},
	} {
		for model := range strings.FieldsSeq(c.models) {
			d := keepDiary(t, threeNodes(t, stillInARow)+c.keys+" channel.model="+model, neighbours)
			if got := d.entries[0][0] + " " + d.entries[1][0] + " " + d.entries[2][0]; got != c.want {
				t.Errorf("%s on %s: the neighbours are %s, want %s", c.keys, model, got, c.want)
			}
		}
	}
}

// timeTransfers has node 0 send a megabyte to node 1 at once, and one to node 2 at 10 s. It returns the
// seconds that each took to end, and node 0's diary.
func timeTransfers(t *testing.T, keys string) (seconds [3]float64, outcomes string) {
	d := keepDiary(t, keys+" duration=30", func(_ *diary, n protocol.Node, e *protocol.Event) {
		switch {
		case n.ID() != 0:
		case e.Kind == protocol.Start:
			n.Send(1, protocol.Message{Kind: "a", Size: 1e6})
			n.SetTimer(10*time.Second, protocol.Timer{})
		case e.Kind == protocol.TimerFired:
			n.Send(2, protocol.Message{Kind: "b", Size: 1e6})
		default:
			seconds[e.Packet.To] = n.Now().Seconds() - 10*float64(e.Packet.To-1)
		}
	})
	return seconds, d.of(0)
}

func TestALinkHasTheLowerRateOfItsFastestRadioInRange(t *testing.T) {
	for _, model := range []string{"contact", "ideal", "dcf"} {
		keys := threeNodes(t, stillInARow) + "channel.model=" + model + " network.range=500 "
		fast, _ := timeTransfers(t, keys+"channel.data_rate=8")
		slow, _ := timeTransfers(t, keys+"channel.data_rate=1")
		mixes := []string{`network.groups=[{nodes=1,data_rate=8},{nodes=1},{nodes=1,data_rate=1}]`}
		if model != "dcf" {
			mixes = append(mixes, twoRadios+`network.groups=[{radios=["far","near"]}]`)
		}
		for _, mix := range mixes {
			if got, outcomes := timeTransfers(t, keys+mix); got[1] != fast[1] || got[2] != slow[2] || outcomes != "sent a, sent b" {
				t.Errorf("%s on %s: %s after %v s, want %g and %g", mix, model, outcomes, got[1:], fast[1], slow[2])
			}
		}
		if model == "contact" && (math.Abs(fast[1]-1.001) > 1e-9 || math.Abs(slow[2]-8.001) > 1e-9) {
			t.Errorf("a megabyte takes %g s at 8 Mb/s, and %g s at 1", fast[1], slow[2])
		}
	}
}

func TestOnContactATransferFailsIfItsRadioGoesOutOfRange(t *testing.T) {
	// Node 1 leaves the near radio's range after half a second, and stays within the far one's.
	keys := threeNodes(t, "0,0,0,0\n0,1,40,0\n0,2,300,0\n20,0,0,0\n20,1,440,0\n20,2,300,0\n") + twoRadios
	if _, outcomes := timeTransfers(t, keys+`channel.model=contact network.groups=[{radios=["near","far"]}]`); outcomes != "failed a, sent b" {
		t.Errorf("got %q", outcomes)
	}
}

func TestGroupsThatAllHaveOneRadioRunAsTheGeneralKeysDo(t *testing.T) {
	for _, model := range []string{"dcf", "ideal", "contact"} {
		keys := small + "duration=10 channel.model=" + model
		general := simulate(t, load(t, keys+" network.range=70 channel.sense_range=140 channel.data_rate=12"), Options{})
		grouped := simulate(t, load(t, keys+" network.range=35 channel.sense_range=70 "+
			"network.groups=[{nodes=9,range=70,data_rate=12},{range=70,data_rate=12}]"), Options{})
		if general.Digest != grouped.Digest {
			t.Errorf("%s: the digests differ", model)
		}
	}
}

func TestEachGroupRunsWithItsOwnKeysOfTheProtocol(t *testing.T) {
	type config struct {
		Period time.Duration `key:"period" default:"1s"`
		Word   string        `key:"word" default:"a"`
	}
	var got [4]string
	definition := protocol.Define("custom", "for a test", func(c *config) protocol.Machine {
		return handler(func(n protocol.Node, _ *protocol.Event) { got[n.ID()] = fmt.Sprint(c.Word, c.Period) })
	})
	s := load(t, `content.items=0 duration=1 protocol.word=b `+
		`network.groups=[{nodes=1},{nodes=2,protocol={period="3s"}},{nodes=1,protocol.word="c"}]`, definition)
	simulate(t, s, Options{})
	if got != [4]string{"b1s", "b3s", "b3s", "c1s"} {
		t.Errorf("the nodes ran with %q", got)
	}
}

// A key that breaks a protocol when nodes disagree on it needs the tag scope:"network".
func TestEveryBuiltInProtocolRunsWhenTwoGroupsDisagreeOnAKey(t *testing.T) {
	resolver, _ := scenario.NewResolver()
	for _, definition := range scenario.Builtin() {
		base := []string{"protocol.name=" + definition.Name(), "network.nodes=8", "channel.model=ideal", "warmup=0", "duration=15",
			"content.rate=0.2", "content.size=10kB", "storage.capacity=25kB", "protocol.storage_time=3"}
		s, err := resolver.Load("", base...)
		if err != nil {
			continue // It needs a file.
		}
		for _, key := range s.Keys() {
			name, isOwn := strings.CutPrefix(key.Name, "protocol.")
			if !isOwn || key.NetworkWide() || name == "name" || name == "bug" {
				continue
			}
			values := key.Choices()
			if values == nil {
				values = []string{"1"}
			}
			for _, value := range values {
				group := fmt.Sprintf("network.groups=[{nodes=4,protocol.%s=%q},{}]", name, value)
				if mixed, err := resolver.Load("", append(base, group)...); err == nil {
					if _, err := Run(t.Context(), mixed, Options{}); err != nil {
						t.Errorf("%s with %s: %v", definition.Name(), group, err)
					}
				}
			}
		}
	}
}

func TestTheWrittenScenarioOfAMixedNetworkGivesTheSameRun(t *testing.T) {
	s := load(t, "protocol.name=spray-and-wait channel.model=contact network.nodes=30 duration=200 messages.interval=5 "+twoRadios+
		`network.groups=[{nodes=2,radios=[]},{nodes=4,radios=["near","far"],protocol={copies=2}},{range=30}]`)
	path := filepath.Join(t.TempDir(), "scenario.toml")
	if err := os.WriteFile(path, []byte(s.TOML()), 0o600); err != nil {
		t.Fatal(err)
	}
	resolver, _ := scenario.NewResolver()
	again, err := resolver.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if simulate(t, s, Options{}).Digest != simulate(t, again, Options{}).Digest || len(again.Warnings) > 0 {
		t.Errorf("the run differs, or warns: %q", again.Warnings)
	}
}

func TestWhatAMixedNetworkCannotDoIsRefused(t *testing.T) {
	resolver, _ := scenario.NewResolver()
	for keys, want := range map[string]string{
		`network.groups=[{data_rate=2}]`:                                            "airtime cannot give nodes data rates of their own; set channel.model to dcf, ideal or contact",
		`network.groups=[{range=20}] channel.model=sinr`:                            "sinr cannot give nodes ranges",
		twoRadios + `network.groups=[{radios=["near","far"]}] channel.model=dcf`:    "a second radio; set channel.model to ideal or contact",
		twoRadios + `network.groups=[{radios=["naer"]}]`:                            "did you mean near?",
		twoRadios + `network.groups=[{radios=["far","far"]}]`:                       "twice",
		twoRadios + `network.layout=ring network.groups=[{nodes=3},{radios="far"}]`: "the same radio",
		`network.radios=[{range=5}]`:                                                "needs a name",
		`network.groups=[{radios=[],range=5}]`:                                      "has no radio",
		`network.groups=[{data_rate=0.01}] channel.model=dcf`:                       "at least 0.1",
		`network.nodes=50000 network.groups=[{range=1e5}]`:                          "over the limit",
		`network.groups=[{protocol={name="caching"}}]`:                              "holds for the whole network",
		`network.groups=[{protocol={initial_copies=3}}]`:                            "holds for the whole network",
		`network.groups=[{protocol={budgte=3}}]`:                                    "did you mean budget?",
		`network.groups=[{protocol={ttl=0}}]`:                                       "out of range",
		`network.groups=[{protocol={pgb_inner=0.95}}]`:                              "at most protocol.pgb_outer",
		`network.groups=[{protocol=3}]`:                                             "takes a table",
	} {
		if _, err := resolver.Load("", strings.Fields(keys)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", keys, err, want)
		}
	}
}
