//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// release is the commit that speed is held against.
const release = "4fe3762de973"

// releasedProgram builds the release as its own Makefile does, once, and keeps it in the user's cache.
func releasedProgram() (path string, err error) {
	path = filepath.Join(must(os.UserCacheDir()), "driftsim", "release-"+release)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	dir := scratch()
	defer os.RemoveAll(dir)
	script := `git archive "$1" | tar -xC "$2" && make -C "$2" build VERSION="$1" && install -D "$2/bin/driftsim" "$3"`
	if text, err := exec.Command("sh", "-c", script, "sh", release, dir, path).CombinedOutput(); err != nil {
		return "", fmt.Errorf("this needs a clone with the commit %s: %w\n%s", release, err, text)
	}
	return path, nil
}

func againstRelease() {
	released, err := releasedProgram()
	if err != nil {
		fmt.Println("Skipped:", err)
		return
	}
	header("scenario", "release", "now", "ratio", "MB, release", "MB, now", "same digest")
	for _, c := range []struct {
		namedRun
		rounds int
	}{{corner, 1}, {large, 1}, {namedRun{"default", ""}, 1}, {namedRun{"one second", "warmup=0 duration=1"}, 50}} {
		var m []measurement
		var then, now float64
		for range c.rounds {
			// On one core at once, every change in the core's speed meets both.
			m = atOnce(onFirstCore(released, c.assignments), onFirstCore(program, c.assignments))
			then, now = then+m[0].cpu/float64(c.rounds), now+m[1].cpu/float64(c.rounds)
		}
		row(c.name, number(then), number(now), number(now/then), number(m[0].megabytes), number(m[1].megabytes),
			fmt.Sprint(m[0].result.Digest == m[1].result.Digest))
	}
}

func onFirstCore(path, assignments string) func() measurement {
	return func() measurement {
		return simulateWith([]string{"taskset", "-c", fmt.Sprint(allowedCores()[0]), path}, 1, assignments)
	}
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
