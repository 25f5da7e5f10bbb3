//go:build linux

// Bench prints the tables of docs/performance.md. Run it from the repository's root, on a machine
// with nothing else to do: bench PROGRAM [SECTION...]
// The section million takes as long as all the others, and runs only when it is named.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
)

var program string

type section struct {
	name, title string
	print       func()
}

var sections = []section{
	{"peers", "dcf against ns-2 and ns-3, in CPU seconds of the whole process", peers},
	{"channels", "The channels on the default scenario, on one core", channels},
	{"cores", "One run on one core and on two, in seconds", cores},
	{"span", "Work over span: a bound on the speed-up with a core for each region", workOverSpan},
	{"goroutines", "A goroutine for each node", goroutines},
	{"release", "Against the first release", againstRelease},
	{"scale", "Larger networks at the same density, over the first minute on one core", scale},
	{"million", "A million nodes for a minute, on one core", million},
	{"twin", "The whole protocol against ns-3", twin},
	{"one", "The ONE's two scenarios, in CPU seconds of the whole process on one core", theONE},
	{"python", "Protocols and learning in Python, in whole processes", python},
	{"optimum", "The optimum", optimum},
	{"sweeps", "Sweeps", func() { benchmarks("./experiments/cli", "SweepCores|TinyRuns") }},
	{"traces", "Reading traces", func() { benchmarks("./spatial/internal/trace", "TraceScaling") }},
	{"folders", "Reading a folder of taxis", folders},
}

func main() {
	log.SetFlags(0)
	var names []string
	for _, s := range sections {
		names = append(names, s.name)
	}
	if len(os.Args) < 2 || slices.ContainsFunc(os.Args[2:], func(name string) bool { return !slices.Contains(names, name) }) {
		log.Fatalf("usage: bench PROGRAM [%s]...", strings.Join(names, "|"))
	}
	program = os.Args[1]
	for _, s := range sections {
		if only := os.Args[2:]; len(only) == 0 && s.name != "million" || slices.Contains(only, s.name) {
			fmt.Printf("\n## %s\n\n", s.title)
			s.print()
		}
	}
}

func peers() {
	header("case", "simulator", "Mb/s", "CPU s", "over driftsim's")
	for _, name := range []string{"field-320", "field-1000"} {
		folder := "validation/peers/cases/" + name
		ours := inTurn(9, on(1, "protocol.name=cbr protocol.flows="+folder+"/flows.csv mobility.file="+folder+"/nodes.csv"))[0]
		row(name, "driftsim", fmt.Sprintf("%.1f", floats.Sum(ours.result.Metrics.GoodputMbps)), number(ours.cpu), "")
		for _, peer := range []string{"ns2", "ns3"} {
			theirs, ran := runPeer("validation/peers/run", peer, folder)
			if !ran {
				row(name, peer, "did not run", "", "")
				continue
			}
			row(name, "ns-"+peer[2:], fmt.Sprintf("%.1f", theirs.Goodput), number(theirs.CPU), number(theirs.CPU/ours.cpu))
		}
	}
}

func channels() {
	header("channel", "CPU s", "simulated s per s", "faster than dcf", "actors' share", "MB")
	var dcf float64
	for _, model := range []string{"dcf", "airtime", "ideal"} {
		m, p := profiled("channel.model=" + model)
		if model == "dcf" {
			dcf = m.cpu
		}
		times := m.result.Series.Time
		row(model, number(m.cpu), number(times[len(times)-1]/m.cpu), number(dcf/m.cpu), percent(share(p, "protoactor-go", "driftsim/actors")), number(m.megabytes))
	}
}

func optimum() {
	header("on two cores", "without, s", "with, s", "ratio")
	for _, c := range [][2]string{{"default", ""}, {"1000 nodes, for 30 minutes", "network.nodes=1000 duration=30m"}} {
		m := inTurn(1, on(2, c[1]), on(2, c[1]+" optimum.enabled=true"))
		row(c[0], number(m[0].wall), number(m[1].wall), number(m[1].wall/m[0].wall))
	}
	fmt.Println()
	benchmarks("./replication/internal/optimum", "AgainstCBC")
}

func benchmarks(pkg, pattern string) {
	command := exec.Command("go", "test", pkg, "-run", "^$", "-bench", pattern, "-benchtime", "1x")
	command.Stdout, command.Stderr = os.Stdout, os.Stderr
	check(command.Run())
}
