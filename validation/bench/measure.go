//go:build linux

package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"log"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"

	"github.com/driftsim/driftsim/internal/dispatch"
	"github.com/driftsim/driftsim/results"
)

// measurement is one whole process.
type measurement struct {
	wall, cpu, megabytes float64
	result               results.Result
	load                 dispatch.Load
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[Value any](value Value, err error) Value {
	check(err)
	return value
}

// scratch makes a folder, which the caller removes.
func scratch() string { return must(os.MkdirTemp("", "driftsim-bench-")) }

// execute runs a command that must succeed. The measurement has its times and memory.
func execute(command *exec.Cmd) (m measurement, stdout, stderr []byte) {
	var errors bytes.Buffer
	command.Stderr = &errors
	began := time.Now()
	stdout, err := command.Output()
	if err != nil {
		log.Fatalf("%s: %v\n%s", command, err, &errors)
	}
	state := command.ProcessState
	m.wall, m.cpu = time.Since(began).Seconds(), (state.UserTime() + state.SystemTime()).Seconds()
	m.megabytes = float64(state.SysUsage().(*syscall.Rusage).Maxrss) * 1024 / 1e6
	return m, stdout, errors.Bytes()
}

// peerResult is what the scripts that run ns-2 and ns-3 print.
type peerResult struct {
	Goodput  float64 `json:"goodput_mbps"`
	Replicas float64
	CPU      float64 `json:"cpu_s"`
}

// runPeer may fail, since the other simulator may not be installed.
func runPeer(script string, args ...string) (result peerResult, ran bool) {
	command := exec.Command(script, args...)
	command.Stderr = os.Stderr
	text, err := command.Output()
	if err != nil {
		return result, false
	}
	return decode[peerResult](text), true
}

func decode[Value any](text []byte) (value Value) {
	if err := json.Unmarshal(text, &value); err != nil {
		log.Fatalf("%v in %.200s", err, text)
	}
	return value
}

// simulate runs driftsim on some cores, with assignments that are separated by spaces.
func simulate(cores int, assignments string, flags ...string) measurement {
	return simulateWith([]string{program}, cores, assignments, flags...)
}

func simulateWith(program []string, cores int, assignments string, flags ...string) measurement {
	command := exec.Command(program[0], slices.Concat(program[1:], []string{"run", "--json", "-v", "--log-json"}, flags)...)
	for assignment := range strings.FieldsSeq(assignments) {
		command.Args = append(command.Args, "--set", assignment)
	}
	command.Env = append(os.Environ(), "GOMAXPROCS="+strconv.Itoa(cores))
	m, stdout, stderr := execute(command)
	m.result = decode[results.Result](stdout)
	for line := range bytes.Lines(stderr) {
		m.load = cmp.Or(decode[struct{ Load dispatch.Load }](line).Load, m.load)
	}
	return m
}

// inTurn takes turns at some measurements, so that a drift in the machine's speed meets them all,
// and returns the quickest of each: others on a shared host only ever slow a run down.
func inTurn(rounds int, measures ...func() measurement) []measurement {
	all := make([][]measurement, len(measures))
	for range rounds {
		for i, measure := range measures {
			all[i] = append(all[i], measure())
		}
	}
	var quickest []measurement
	for _, list := range all {
		quickest = append(quickest, slices.MinFunc(list, func(a, b measurement) int { return cmp.Compare(a.wall, b.wall) }))
	}
	return quickest
}

func on(cores int, assignments string) func() measurement {
	return func() measurement { return simulate(cores, assignments) }
}

// profile is the share of a run's CPU time in each function itself.
type profile map[string]float64

func profiled(assignments string) (measurement, profile) {
	folder := scratch()
	defer os.RemoveAll(folder)
	m, p := simulate(1, assignments, "--cpu-profile", folder+"/cpu"), profile{}
	_, top, _ := execute(exec.Command("go", "tool", "pprof", "-top", "-nodefraction=0", "-nodecount=100000", folder+"/cpu"))
	for line := range strings.Lines(string(top)) {
		var skip, name string
		var flat float64
		if _, err := fmt.Sscanf(strings.ReplaceAll(line, "%", ""), "%s %f %s %s %s %s", &skip, &flat, &skip, &skip, &skip, &name); err == nil {
			p[name] += flat / 100
		}
	}
	return m, p
}

// share adds up the functions whose names contain one of some parts.
func share(functions profile, parts ...string) (sum float64) {
	for name, value := range functions {
		if slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(name, part) }) {
			sum += value
		}
	}
	return sum
}

func header(titles ...string) {
	row(titles...)
	fmt.Println("|" + strings.Repeat("---|", len(titles)))
}

func row(cells ...string) { fmt.Println("|", strings.Join(cells, " | "), "|") }

func number(value float64) string {
	if value >= 100 {
		return fmt.Sprintf("%.0f", value)
	}
	return fmt.Sprintf("%#.3g", value)
}

func percent(share float64) string { return fmt.Sprintf("%.0f %%", 100*share) }
