package run

import (
	"bytes"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
)

func TestFirstCopiesGoToNodesThatCanKeepThem(t *testing.T) {
	const base = "network.nodes=40 duration=1 warmup=0 channel.model=ideal content.size=100kB content.rate=0 protocol.initial_copies=3 "
	for _, c := range []struct {
		keys string
		want float64
	}{
		{`network.groups=[{nodes=30,capacity="1kB"},{nodes=10}]`, 3},
		{"storage.capacity=100kB content.items=13", 3},
		{"content.origins=all network.nodes=4", 3 + 1},
		{"network.nodes=6 faults.schedule=[{at=0,crash=[0,1,2]}]", 3},
	} {
		for _, name := range []string{"replication", "caching", "steered"} {
			r := simulate(t, load(t, base+c.keys+" protocol.name="+name), Options{})
			for item, counts := range r.Series.Replicas {
				if last := float64(counts[len(counts)-1]); last != c.want || warned(r, "first copies") {
					t.Errorf("%s, %s: item %d has %v copies; %q", name, c.keys, item, last, r.Warnings)
				}
			}
		}
	}
}

func TestSettingsThatRuinARunAreNamed(t *testing.T) {
	const base = "network.nodes=20 duration=30 warmup=0 channel.model=ideal "
	const crashes = "protocol.name=cache-data storage.capacity=2MB duration=200 network.range=45 content.items=20 content.total_rate=0.02 "
	for _, c := range []struct {
		keys, warning string
		want          bool
	}{
		{"storage.capacity=1MB protocol.initial_copies=6", "room for only 20 of the 24 first copies", true},
		{"storage.capacity=2MB content.size=[1MB,2MB,3MB,4MB]", "2 of the 4 items are larger", true},
		{`content.size=2MB network.groups=[{nodes=5,capacity="1MB"},{capacity="1kB"}]`, "4 of the 4 items are larger", true},
		{`content.size=2MB network.groups=[{nodes=5,capacity="1MB"},{capacity="2MB"}]`, "items are larger", false},
		{"protocol.name=hybrid-cache content.validity=5000", "never keeps a path", true},
		{"protocol.name=hybrid-cache content.update_interval=100", "hardly ever keeps a path", true},
		{"protocol.name=hybrid-cache content.validity=5001", "never keeps a path", false},
		{`optimum.enabled=true network.groups=[{nodes=5},{capacity="9MB"}]`, "the optimum knows of neither", true},
		{`protocol.name=caching content.size=1kB content.rate=2 warmup=20 network.groups=[{nodes=5,capacity="9MB"},{}]`,
			"storage is unlimited on 15 nodes", true},
		{crashes + "faults.uptime=10 faults.downtime=1", "queries were abandoned", true},
		{crashes, "queries were abandoned", false},
	} {
		if r := simulate(t, load(t, base+c.keys), Options{}); warned(r, c.warning) != c.want {
			t.Errorf("%s: %q", c.keys, r.Warnings)
		}
	}
	resolver, _ := scenario.NewResolver()
	for keys, want := range map[string]string{
		"protocol.name=allocation protocol.replicas=1e12":                                    "protocol.replicas: 320 nodes can hold at most 1280",
		`protocol.name=saf content.items=50000 network.groups=[{nodes=1,capacity="1MB"},{}]`: "is unlimited",
	} {
		if _, err := resolver.Load("", strings.Fields(keys)...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}

func TestTheCostRatioDoesNotRewardHavingNoCopies(t *testing.T) {
	const base = "network.nodes=60 duration=300 channel.model=ideal content.items=1 optimum.enabled=true "
	for keys, reason := range map[string]string{
		"protocol.budget=10MB":                              "",
		"protocol.budget=10MB warmup=0 storage.capacity=1B": "leave so many clients unserved",
		"protocol.budget=100kB content.size=10kB":           "all placements cost the same",
	} {
		r := simulate(t, load(t, base+keys), Options{})
		ratio := r.Metrics.Optimum.CostRatio[0]
		if reason == "" && !(ratio > 1.1) || reason != "" && (ratio.Defined() || !warned(r, reason)) {
			t.Errorf("%s: ratio %v, %q", keys, ratio, r.Warnings)
		}
	}
}

func TestTheLogShowsAPrefetchWithItsItem(t *testing.T) {
	s := load(t, "protocol.name=saf network.nodes=5 duration=1 warmup=0 channel.model=ideal content.size=1kB")
	log, err := NewEventLog(s.Movement(), nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	var text bytes.Buffer
	simulate(t, s, Options{Watch: log.To(&text)})
	if err := log.Flush(); err != nil {
		t.Fatal(err)
	}
	prefetches := 0
	for line := range strings.Lines(text.String()) {
		if strings.Contains(line, `"name":"prefetch"`) {
			prefetches++
			if !strings.Contains(line, `"item":`) || !strings.Contains(line, "/prefetch-") || strings.Contains(line, `"message"`) {
				t.Fatal(line)
			}
		}
	}
	if prefetches == 0 {
		t.Error("no prefetch was logged")
	}
}
