//go:build linux

package main

import (
	"fmt"
	"log"
	"slices"
)

type namedRun struct{ name, assignments string }

// large is the runs that should gain from more cores. Each starts at time 0.
var large = []namedRun{
	{"1000 nodes, 32 items, 60 s", "network.nodes=1000 content.items=32 warmup=0 duration=60"},
	{"10,000 nodes, 60 s", "network.nodes=10000 warmup=0 duration=60"},
	{"100,000 nodes, 20 s", "network.nodes=100000 warmup=0 duration=20"},
}

var small = []namedRun{
	{"default, 30 min", "duration=30m"},
	{"`dcf`, 5 min from time 0", "warmup=0 duration=5m channel.model=dcf"},
	{"`ideal`, 30 min", "duration=30m channel.model=ideal"},
	{"40 nodes, 6 h", "network.nodes=40 duration=6h"},
}

// rounds is fewer for the runs that take longer.
func (r namedRun) rounds() int {
	switch {
	case r == large[len(large)-1]:
		return 1
	case slices.Contains(large, r):
		return 4
	}
	return 6
}

func sameDigest(name string, measurements []measurement) {
	for _, m := range measurements {
		if m.result.Digest != measurements[0].result.Digest {
			log.Fatalf("%s: the digests differ", name)
		}
	}
}

func cores() {
	header("scenario", "1 core", "2 cores", "speed-up")
	for _, c := range slices.Concat(large, small) {
		m := inTurn(c.rounds(), on(1, c.assignments), on(2, c.assignments))
		sameDigest(c.name, m)
		row(c.name, number(m[0].wall), number(m[1].wall), number(m[0].wall/m[1].wall))
	}
}

func workOverSpan() {
	header("scenario", "16 regions", "64 regions")
	for _, c := range large {
		cells := []string{c.name}
		for _, regions := range []int{16, 64} {
			load := simulate(1, fmt.Sprintf("%s engine.regions=%d", c.assignments, regions), "--work-span").load
			cells = append(cells, number(float64(load.Work)/float64(load.Span)))
		}
		row(cells...)
	}
}

func goroutines() {
	header("on two cores", "auto, s", "goroutine, s", "ratio")
	for _, c := range []namedRun{{"default, 20 min", "duration=20m"}, large[0]} {
		m := inTurn(1, on(2, c.assignments), on(2, c.assignments+" engine.dispatch=goroutine"))
		sameDigest(c.name, m)
		row(c.name, number(m[0].wall), number(m[1].wall), number(m[1].wall/m[0].wall))
	}
}

func firstMinute(nodes int) string {
	return fmt.Sprintf("network.nodes=%d warmup=0 duration=60", nodes)
}

func scale() {
	header("nodes", "CPU µs per node and simulated s", "over 1000's", "node events per node and s", "MB")
	var first float64
	for _, c := range []struct{ nodes, rounds int }{{1000, 9}, {10_000, 3}, {100_000, 1}} {
		m := inTurn(c.rounds, on(1, firstMinute(c.nodes)))[0]
		nodeSeconds := float64(c.nodes * 60)
		if first == 0 {
			first = m.cpu / nodeSeconds
		}
		row(fmt.Sprint(c.nodes), number(1e6*m.cpu/nodeSeconds), number(m.cpu/nodeSeconds/first),
			number(float64(m.load.Steps)/nodeSeconds), number(m.megabytes))
	}
}

func million() {
	header("wall s", "CPU s", "MB")
	m := simulate(1, firstMinute(1_000_000))
	row(number(m.wall), number(m.cpu), number(m.megabytes))
}
