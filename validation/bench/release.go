//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
)

// firstRelease is the commit that speed is held against.
const firstRelease = "fb9551743dd9"

func againstRelease() {
	dir := scratch()
	defer os.RemoveAll(dir)
	script := `git archive "$1" | tar -xC "$2" && cd "$2" && CGO_ENABLED=0 go build -trimpath ./cmd/driftsim`
	if text, err := exec.Command("sh", "-c", script, "sh", firstRelease, dir).CombinedOutput(); err != nil {
		fmt.Printf("Skipped: this needs a clone with the commit %s. %s", firstRelease, text)
		return
	}
	released := filepath.Join(dir, "driftsim")
	header("scenario", "measure", "first release", "now", "ratio")
	for _, c := range small[:2] {
		m := sharingACore(c.assignments, released, program)
		row(c.name, "CPU s on one core", number(m[0].cpu), number(m[1].cpu), number(m[1].cpu/m[0].cpu))
	}
	for _, c := range large[:2] {
		old := func() measurement { return simulateWith([]string{released}, 2, c.assignments) }
		m := inTurn(3, old, on(2, c.assignments))
		row(c.name, "wall s on two", number(m[0].wall), number(m[1].wall), number(m[1].wall/m[0].wall))
	}
}

// sharingACore runs some programs at once on one core, so that every change in its speed meets them all.
func sharingACore(assignments string, programs ...string) []measurement {
	all := make([]measurement, len(programs))
	var running sync.WaitGroup
	for i, path := range programs {
		running.Go(func() { all[i] = simulateWith([]string{"taskset", "-c", "0", path}, 1, assignments) })
	}
	running.Wait()
	return all
}

// twin times the whole protocol beside its twin in ns-3, on case B of validation/twin.
func twin() {
	const (
		common = "network.nodes=100 warmup=0 duration=1000"
		ours   = common + " content.items=4 content.size=100kB protocol.budget=1MB cellular.rate=0.0384"
		theirs = "items=4 size=1e5 budget=1e6 cellular_rate=0.0384 warmup=0 duration=1000"
	)
	script := `set -e; m=$(mktemp); trap 'rm "$m"' EXIT
		"$1" trace export --format ns2 --set ` + strings.ReplaceAll(common, " ", " --set ") + ` >"$m"
		validation/twin/run "$m" ` + theirs
	_, text, _ := execute(exec.Command("sh", "-c", script, "sh", program))
	peer := decode[peerResult](text)
	header("simulator", "replicas", "CPU s", "ns-3 over it")
	row("ns-3", number(peer.Replicas), number(peer.CPU), "")
	for _, model := range []string{"dcf", "airtime"} {
		m := inTurn(3, on(1, ours+" channel.model="+model))[0]
		row("`"+model+"`", number(m.result.Metrics.Values().Get("replicas")), number(m.cpu), number(peer.CPU/m.cpu))
	}
}
