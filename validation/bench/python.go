//go:build linux

package main

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// echoInPython is the least that a Python process can do with a line of JSON.
const echoInPython = `
import json, sys
for line in sys.stdin:
    sys.stdout.write(json.dumps(json.loads(line)) + "\n")
    sys.stdout.flush()
`

// bareRoundTrip is the seconds that a short line takes to a Python process and back.
func bareRoundTrip() float64 {
	const trips = 50_000
	command := exec.Command("python3", "-c", echoInPython)
	in, out := must(command.StdinPipe()), bufio.NewReader(must(command.StdoutPipe()))
	check(command.Start())
	trip := func() {
		must(fmt.Fprintln(in, `{"node":1,"now":1.5,"event":"timer","name":"tick"}`))
		must(out.ReadSlice('\n'))
	}
	trip()
	began := time.Now()
	for range trips {
		trip()
	}
	took := time.Since(began)
	check(in.Close())
	check(command.Wait())
	return took.Seconds() / trips
}

func python() {
	trip := bareRoundTrip()
	header("work", "a second", "in bare round trips of "+number(trip*1e6)+" µs")
	for _, c := range [][2]string{{"5", "2h"}, {"1000", "30s"}} {
		m := inTurn(3, on(2, "protocol.script=examples/python/ping.py network.nodes="+c[0]+" duration="+c[1]))[0]
		rate := float64(m.load.Steps) / m.wall
		row("events of ping.py, "+c[0]+" nodes", number(rate), number(1/rate/trip))
	}
	command := exec.Command("python3", "validation/bench/python/learning.py")
	command.Env = append(os.Environ(), "PYTHONPATH=python", "DRIFTSIM="+program)
	command.Stderr = os.Stderr
	text, err := command.Output()
	if err != nil {
		row("learning", "did not run", "")
		return
	}
	for _, c := range decode[[]struct {
		Work    string
		Seconds float64
	}](text) {
		row(c.Work, number(1/c.Seconds), number(c.Seconds/trip))
	}
}
