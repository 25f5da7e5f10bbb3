package run

import (
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

// The warning about a key without effect must be true. Each key in turn gets another value in some
// scenarios, and wherever that brings the warning, the run must be what it was.
func TestAKeyThatIsSaidToBeIgnoredChangesNothing(t *testing.T) {
	const brief = "network.nodes=8 network.density=200 warmup=0 duration=5 "
	const content = brief + "content.size=5kB content.total_rate=0.5 "
	resolver, _ := scenario.NewResolver()
	checked := 0
	for _, base := range []string{
		content + "channel.model=ideal mobility.speed=0 content.items=1 protocol.storage_time=1 protocol.ttl=1",
		content + "protocol.name=hybrid-cache mobility.model=static protocol.discovery=flooding protocol.relay=all",
		content + "protocol.name=saf storage.capacity=10kB mobility.pause=0 mobility.speed=9",
		content + "protocol.name=allocation protocol.replicas=9 storage.capacity=10kB protocol.storage_time=1",
		content + "optimum.pin=true content.items=1 channel.model=ideal protocol.discovery=origin",
		brief + "protocol.name=epidemic messages.interval=0.5 channel.model=contact",
		brief + "protocol.name=aodv channel.model=dcf faults.schedule=[{at=1,crash=[1]},{at=2,partition=[2]}]",
		brief + "protocol.name=election channel.model=sinr",
	} {
		s := load(t, base)
		want := simulate(t, s, Options{}).Digest
		for _, key := range s.Keys() {
			// These create requests or messages that nobody serves, or deal equal items to other nodes.
			if slices.Contains([]string{"content.items", "messages.interval", "content.tastes"}, key.Name) {
				continue
			}
			values := key.Choices()
			if numeric, _ := key.Numeric(); numeric {
				values = []string{"0.5", "2", "2000"}
			}
			for _, value := range values {
				other, err := resolver.Load("", append(strings.Fields(base), key.Name+"="+value)...)
				if err != nil || !saysIgnored(other.Warnings, key.Name) {
					continue
				}
				checked++
				if got := simulate(t, other, Options{}).Digest; got != want {
					t.Errorf("%s: %s=%s changes the run, yet %q", base, key.Name, value, other.Warnings)
				}
				break
			}
		}
	}
	if checked < 300 {
		t.Errorf("only %d keys were said to be ignored", checked)
	}
}

func saysIgnored(warnings []string, key string) bool {
	return slices.ContainsFunc(warnings, func(warning string) bool {
		for _, marker := range []string{", so ", " does not use ", " uses "} {
			_, names, _ := strings.Cut(warning, marker)
			names, _, _ = strings.Cut(names, ";")
			if slices.Contains(strings.Fields(strings.ReplaceAll(names, ",", " ")), key) {
				return true
			}
		}
		return false
	})
}
