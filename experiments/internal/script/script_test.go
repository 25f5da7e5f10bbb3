package script_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/rs/zerolog"

	"github.com/driftsim/driftsim/experiments/internal/run"
	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/script"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/protocol"
	"github.com/driftsim/driftsim/results"
)

func TestMain(m *testing.M) {
	zerolog.SetGlobalLevel(zerolog.WarnLevel)
	os.Exit(m.Run())
}

// canned is a script in memory, which needs no other language.
type canned struct {
	description string
	reply       func(line string) string
}

func (c canned) Exchange(line []byte, receive func([]byte) []byte) error {
	for line != nil {
		reply := "{}"
		switch text := string(line); {
		case strings.HasPrefix(text, `{"describe"`):
			reply = c.description
		case !strings.HasPrefix(text, `{"begin"`):
			reply = c.reply(text)
		}
		line = receive([]byte(reply))
	}
	return nil
}

func (canned) Close() {}

func (c canned) run(ctx context.Context, assignments string) (*results.Result, error) {
	loaded, err := script.Load(ctx, "", func(context.Context, script.Limits) (script.Conn, error) { return c, nil })
	if err != nil {
		return nil, err
	}
	resolver, _ := scenario.NewResolver()
	resolver.SupplyScript(loaded)
	s, err := resolver.Load("", strings.Fields("warmup=0 duration=3 network.layout=complete network.nodes=3 "+assignments)...)
	if err != nil {
		return nil, err
	}
	return run.Run(ctx, s, run.Options{})
}

const listener = `{"version":1,"protocols":[{"name":"mine","handles":["message"],"defaults":["content.items=0"]}]}`

func TestAWindowsEventsComeInOneLineWithWhatWasAskedBefore(t *testing.T) {
	var lines []string
	replies := []string{
		`{"actions":[{"node":0,"do":"send","name":"a","body":{"x":[1]}},{"node":0,"do":"send","name":"b"}]}`,
		`{"actions":[{"node":2,"do":"count","name":"n","value":2}],"ask":{"node":2,"do":"neighbours"}}`, `{}`, `{}`,
	}
	result, err := canned{listener, func(line string) string {
		lines = append(lines, line)
		return replies[len(lines)-1]
	}}.run(t.Context(), "channel.model=links channel.delay=10ms")
	if err != nil {
		t.Fatal(err)
	}
	message := `{"node":%d,"now":0.01,"event":"message","sender":0,"to":null,"kind":%s,"hops":1%s}`
	a, b := `"a","body":{"x":[1]},"size":10`, `"b","body":{},"size":3`
	want := []string{
		`{"events":[` + fmt.Sprintf(message, 1, a, "") + "," + fmt.Sprintf(message, 2, a, "") + "]}",
		`{"answer":[0,1]}`,
		`{"events":[` + fmt.Sprintf(message, 1, b, `,"neighbours":[0,2]`) + "," + fmt.Sprintf(message, 2, b, `,"neighbours":[0,1]`) + "]}",
	}
	if got := strings.Join(lines[1:], "\n"); got != strings.Join(want, "\n") || strings.Count(lines[0], `"start"`) != 3 {
		t.Errorf("the script was sent\n%s\n%s\nwant\n%s", lines[0], got, strings.Join(want, "\n"))
	}
	if result.Metrics.Counters["n"] != 2 {
		t.Errorf("counters: %v", result.Metrics.Counters)
	}
}

func TestALineOutsideTheProtocolEndsTheRunWithItsReason(t *testing.T) {
	for reply, want := range map[string]string{
		`hello`:                                               "print to standard error",
		`{"actions":[{"node":7,"do":"count"}]}`:               "node 7, which is handling no event",
		`{"actions":[{"node":1,"do":"dance"}]}`:               `on node 1 at 0.000000 s: this kind of protocol has no action "dance"`,
		`{"actions":[{"node":1,"do":"hold"}]}`:                `"hold" needs the field "item"`,
		`{"actions":[{"node":1,"do":"arrived","message":4}]}`: "no user has created",
		`{"error":"mine","node":2,"now":0}`:                   "on node 2 at 0.000000 s: mine",
	} {
		_, err := canned{listener, func(string) string { return reply }}.run(t.Context(), "")
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), ".go:") {
			t.Errorf("%s: %v, want %q", reply, err, want)
		}
	}
	_, err := canned{description: `{"version":2}`}.run(t.Context(), "")
	if !input.IsError(err) || !strings.Contains(err.Error(), "speaks version 2") {
		t.Errorf("another version: %v", err)
	}
}

func TestAGoProtocolKeepsItsOwnKeyNamedScript(t *testing.T) {
	type config struct {
		Script string `key:"script"`
	}
	resolver, _ := scenario.NewResolver(protocol.Define("own", "", func(*config) protocol.Machine { return nil }))
	s, err := resolver.Load("", "protocol.script=no-such-file.py")
	if err != nil || s.Protocol.Config.(*config).Script != "no-such-file.py" {
		t.Errorf("%v, %+v", err, s)
	}
}

func FuzzNoLineMakesTheSimulatorPanic(f *testing.F) {
	description := `{"version":1,"protocols":[{"name":"mine","kind":"%s","handles":["timer","message","obtained","offer","meet","evict"],` +
		`"keys":[{"name":"k","type":"seconds","list":true,"default":"[1,2]","range":"0..5"}],"properties":[{"kind":"invariant","name":"i"}]}]}`
	samples := []string{
		`{"actions":[{"node":0,"do":"send","to":1,"name":"a","size":5,"item":0,"body":{}},{"node":0,"do":"expose","body":1}]}`,
		`{"actions":[{"node":1,"do":"set_timer","name":"t","value":1},{"node":1,"do":"resolve","request":1,"to":2,"hops":1}]}`,
		`{"actions":[{"node":2,"do":"keep","item":0,"body":{"0":1}},{"node":2,"do":"fetch","item":0},{"node":2,"do":"give","item":0,"to":1}]}`,
		`{"actions":[{"node":0,"do":"acknowledge","message":0},{"node":0,"do":"return","body":2}],"violation":{"nodes":[1]}}`,
		`{"actions":[{"node":0,"do":"show_table","body":{"rows":[[{"text":"a"}]]}}],"ask":{"node":1,"do":"nearest","item":0,"hops":3}}`,
	}
	for i, reply := range testenv.Mutants(samples, 150) {
		f.Add(fmt.Sprintf(description, []string{"protocol", "policy", "router", "rule"}[i%4]), reply)
	}
	for _, damaged := range testenv.Mutants([]string{fmt.Sprintf(description, "protocol")}, 50) {
		f.Add(damaged, "{}")
	}
	f.Fuzz(func(t *testing.T, description, reply string) {
		lines := 0
		_, err := canned{description, func(line string) string {
			if !json.Valid([]byte(line)) {
				t.Errorf("the script was sent %s", line)
			}
			if lines++; lines > 20 {
				return `{"error":"enough"}`
			}
			return reply
		}}.run(t.Context(), "content.items=1 content.rate=1 content.size=1kB messages.interval=1")
		if err != nil && strings.Contains(err.Error(), "panic") {
			t.Error(err)
		}
	})
}
