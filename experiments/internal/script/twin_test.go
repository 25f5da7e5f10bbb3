package script_test

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/event"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
)

// gossip is testdata/gossip.py in Go. Its short timers fall due, and are cancelled, within one window.
type gossip struct {
	rounds, best int
	quiet        protocol.TimerID
}

const (
	tickTimer = iota
	quietTimer
)

func (g *gossip) Handle(n protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Start:
		g.rounds, _ = n.Saved().(int)
		g.best = int(n.ID())
		n.WatchLinks()
		n.SetTimer(time.Duration(n.ID()+1)*10*time.Millisecond, protocol.Timer{Kind: tickTimer})
	case protocol.LinkUp:
		n.Send(e.Peer, protocol.Message{Kind: "hello", Size: 3000, Body: g.best})
	case protocol.SendFailed:
		n.Count("failed", 1)
	case protocol.Received:
		g.best = max(g.best, e.Packet.Body.(int))
		n.Observe("neighbours", float64(len(n.Neighbours())))
		if e.Packet.Kind == "news" && e.Packet.Hops < 2 {
			n.Relay(time.Duration(n.ID())*100*time.Microsecond, 2)
		}
		n.CancelTimer(g.quiet)
		g.quiet = n.SetTimer(400*time.Microsecond, protocol.Timer{Kind: quietTimer})
	case protocol.TimerFired:
		if e.Timer.Kind == quietTimer {
			n.Observe("best", float64(g.best))
			return
		}
		g.rounds++
		n.Save(g.rounds)
		n.Observe("rounds", float64(g.rounds))
		n.Broadcast(protocol.Message{Kind: "news", Size: 64, Body: g.best})
		n.SetTimer(2*time.Second, protocol.Timer{Kind: tickTimer})
	}
}

// ping is examples/python/ping.js in Go.
type ping struct{}

func (ping) Handle(n protocol.Node, e *protocol.Event) {
	switch e.Kind {
	case protocol.Start:
		n.SetTimer(time.Duration(n.ID()+1)*10*time.Millisecond, protocol.Timer{})
	case protocol.TimerFired:
		n.Broadcast(protocol.Message{Kind: "ping", Size: 64, Body: float64(n.Now()) / 1e9})
		n.SetTimer(time.Second, protocol.Timer{})
	case protocol.Received:
		n.Count("heard", 1)
		n.Observe("delay", float64(n.Now())/1e9-e.Packet.Body.(float64))
	}
}

func TestAScriptGivesTheMetricsOfItsTwinInGo(t *testing.T) {
	const base = "content.items=0 warmup=0 duration=10 network.nodes=15 mobility.speed=20 mobility.pause=0 " +
		"faults.uptime=8 faults.downtime=1 faults.loss=0.1 "
	for _, twin := range []struct {
		program, path string
		machine       func() protocol.Machine
		settings      []string
	}{
		{"python3", "testdata/gossip.py", func() protocol.Machine { return &gossip{} },
			[]string{"channel.model=dcf", "channel.model=contact", "engine.lookahead=50ms"}},
		{"node", filepath.Join(testenv.Root(), "examples/python/ping.js"), func() protocol.Machine { return ping{} }, []string{""}},
	} {
		t.Run(twin.program, func(t *testing.T) {
			testenv.Program(t, twin.program)
			resolver, _ := scenario.NewResolver(protocol.Define("twin", "", func(*struct{}) protocol.Machine { return twin.machine() }))
			metrics := func(options run.Options, settings string, further ...string) string {
				s, err := resolver.Load("", append(strings.Fields(base+settings), further...)...)
				if err != nil {
					t.Fatal(err)
				}
				result, err := run.Run(t.Context(), s, options)
				if err != nil || result.Metrics.Channel.Receptions < 100 {
					t.Fatalf("%s: %v, %+v", settings, err, result)
				}
				text, _ := json.Marshal(result.Metrics)
				return string(text)
			}
			for i, settings := range twin.settings {
				options := run.Options{Workers: 2}
				if i == 0 {
					options.Watch = func(event.Event) {}
				}
				if got, want := metrics(options, settings, "protocol.script="+twin.path), metrics(run.Options{}, settings); got != want {
					t.Errorf("%s: the script gives\n%s\nand Go\n%s", settings, got, want)
				}
			}
		})
	}
}
