//go:build linux

package main

import (
	"fmt"
	"log"
	"sync"
)

type namedRun struct{ name, assignments string }

// steady is a run that begins with about the number of copies that it would settle at.
func steady(nodes, seconds int) string {
	return fmt.Sprintf("network.nodes=%d protocol.initial_copies=%d warmup=0 duration=%d", nodes, nodes*6/100, seconds)
}

const saturated = "network.nodes=1000 content.items=32 protocol.initial_copies=240 warmup=0 "

var (
	corner = namedRun{"corner", saturated + "duration=200"}
	large  = namedRun{"large", steady(100_000, 15)}
)

// small is runs of about a second, one or more on each channel, which have little to gain from a second core.
var small = []namedRun{
	{"default, 20 min", "duration=20m"},
	{"corner on `dcf`, 15 s", saturated + "duration=15 channel.model=dcf"},
	{"corner on `ideal`, 100 s", saturated + "duration=100 channel.model=ideal"},
	{"`sinr`, 1000 nodes, 3 s", steady(1000, 3) + " channel.model=sinr"},
	{"`contact`, 1000 nodes, 15 min", "protocol.name=epidemic channel.model=contact network.nodes=1000 warmup=0 duration=15m"},
	{"`links`, 1000 nodes, 5 min", "protocol.name=election channel.model=links network.nodes=1000 warmup=0 duration=5m"},
}

func sameDigest(name string, measurements []measurement) {
	for _, m := range measurements {
		if m.result.Digest != measurements[0].result.Digest {
			log.Fatalf("%s: the digests differ", name)
		}
	}
}

// atOnce takes some measurements at the same time.
func atOnce(measures ...func() measurement) []measurement {
	all := make([]measurement, len(measures))
	var running sync.WaitGroup
	for i, measure := range measures {
		running.Go(func() { all[i] = measure() })
	}
	running.Wait()
	return all
}

func cores() {
	if len(allowedCores()) < 2 {
		fmt.Println("Skipped: this needs two cores.")
		return
	}
	header("scenario", "1 worker", "2 workers", "speed-up", "windows divided", "two runs at once gain", "between the cores, ns")
	compareWorkers(corner, 2)
	compareWorkers(large, 3)
	for _, c := range small {
		compareWorkers(c, 5)
	}
}

// compareWorkers keeps every run to the two cores between which it measures the latency.
func compareWorkers(c namedRun, rounds int) {
	allowed := allowedCores()
	pinned := []string{"taskset", "-c", fmt.Sprintf("%d,%d", allowed[0], allowed[1]), program}
	with := func(workers string) func() measurement {
		return func() measurement { return simulateWith(pinned, 2, c.assignments, "--workers", workers) }
	}
	before := coreLatency()
	m := inTurn(rounds, with("1"), with("2"))
	sameDigest(c.name, m)
	pair := atOnce(with("1"), with("1"))
	row(c.name, number(m[0].wall), number(m[1].wall), number(m[0].wall/m[1].wall),
		percent(float64(m[1].load.Divided)/float64(m[1].load.Windows)),
		number(m[0].wall/pair[0].wall+m[0].wall/pair[1].wall),
		fmt.Sprintf("%d, then %d", before.Nanoseconds(), coreLatency().Nanoseconds()))
}

func workOverSpan() {
	header("scenario", "16 regions", "64 regions")
	for _, c := range []namedRun{corner, large} {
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
	for _, c := range []namedRun{small[0], {"corner, 60 s", saturated + "duration=60"}} {
		m := inTurn(1, on(2, c.assignments), on(2, c.assignments+" engine.dispatch=goroutine"))
		sameDigest(c.name, m)
		row(c.name, number(m[0].wall), number(m[1].wall), number(m[1].wall/m[0].wall))
	}
}

func scale()   { costPerNode(10_000, 100_000) }
func million() { costPerNode(1_000_000) }

func costPerNode(sizes ...int) {
	const seconds, reference = 60, 1000
	header("nodes", "CPU s", "µs per node and simulated s", "over 1000's", "node events per node and s", "MB", "kB per node")
	var first float64
	for _, nodes := range append([]int{reference}, sizes...) {
		m := inTurn(min(max(30_000/nodes, 1), 9), on(1, steady(nodes, seconds)))[0]
		nodeSeconds := float64(nodes * seconds)
		if nodes == reference {
			first = m.cpu / nodeSeconds
		}
		row(fmt.Sprint(nodes), number(m.cpu), number(1e6*m.cpu/nodeSeconds), number(m.cpu/nodeSeconds/first),
			number(float64(m.load.Steps)/nodeSeconds), number(m.megabytes), number(1000*m.megabytes/float64(nodes)))
	}
}
