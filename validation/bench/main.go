//go:build linux

// Bench prints the tables of docs/reference/performance.md. Run it from the repository's root, on a machine
// with nothing else to do: bench PROGRAM [SECTION...]
// The section million takes as long as all the others, and runs only when it is named.
package main

import (
	"fmt"
	"log"
	"os"
	"os/exec"
	"path"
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
	{"ns2", "dcf against ns-2, in CPU seconds of the whole process", func() { peers("ns2", fields) }},
	{"ns3", "dcf against ns-3, in CPU seconds of the whole process", func() { peers("ns3", fields[1:3]) }},
	{"channels", "The channels on the default scenario, on one core", channels},
	{"cores", "One run with one worker and with two, in seconds", cores},
	{"span", "Work over span: a bound on the speed-up with a core for each region", workOverSpan},
	{"goroutines", "A goroutine for each node", goroutines},
	{"release", "Against the last release, in CPU seconds with both on one core at once", againstRelease},
	{"scale", "Larger networks at the same density, for a steady minute on one core", scale},
	{"million", "A million nodes for a steady minute, on one core", million},
	{"twin", "The whole protocol against ns-3", twin},
	{"one", "The ONE's two scenarios, in CPU seconds of the whole process on one core", theONE},
	{"python", "Protocols and learning in Python, in whole processes", python},
	{"check", "Checking protocols", checking},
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

// fields is every case of flows among nodes that are scattered at random.
var fields = []string{radioCases + "field-60", "validation/peers/cases/field-320", "validation/peers/cases/field-1000", radioCases + "field-600"}

func peers(peer string, folders []string) {
	header("case", "driftsim, Mb/s", "the peer, Mb/s", "driftsim, CPU s", "the peer, CPU s", "times faster")
	for _, folder := range folders {
		keys := fmt.Sprintf("channel.model=dcf protocol.name=cbr protocol.flows=%s/flows.csv mobility.file=%[1]s/nodes.csv", folder)
		ours := inTurn(9, on(1, keys))[0]
		name, goodput := path.Base(folder), fmt.Sprintf("%.1f", floats.Sum(ours.result.Metrics.GoodputMbps))
		if theirs, ran := runPeer("validation/peers/run", peer, folder); ran {
			row(name, goodput, fmt.Sprintf("%.1f", theirs.Goodput), number(ours.cpu), number(theirs.CPU), number(theirs.CPU/ours.cpu))
		} else {
			row(name, goodput, "did not run", number(ours.cpu), "", "")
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
