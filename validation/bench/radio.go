//go:build linux

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/floats"
)

func init() {
	sections = append(sections,
		section{"radio", "sinr against ns-3, in CPU seconds of the whole process", radioAgainstNS3},
		section{"radio-scale", "sinr's cost of a frame in larger fields", radioScale},
		section{"energy", "What counting energy costs, in CPU seconds on one core", energyCost},
	)
}

const radioCases = "validation/radio/cases/"

func sinrKeys(folder string) string {
	return fmt.Sprintf(
		"channel.model=sinr protocol.name=cbr protocol.flows=%s/flows.csv mobility.file=%[1]s/nodes.csv", folder)
}

func radioAgainstNS3() {
	header("case", "fading", "ns-3, Mb/s", "driftsim, Mb/s", "ns-3, CPU s", "driftsim, CPU s", "times faster")
	for _, name := range []string{"field-60", "field-600"} {
		for _, fading := range []string{"0", "1"} {
			ours := inTurn(9, on(1, sinrKeys(radioCases+name)+" channel.fading="+fading))[0]
			goodput := fmt.Sprintf("%.1f", floats.Sum(ours.result.Metrics.GoodputMbps))
			theirs, ran := runPeer("validation/radio/run", radioCases+name, "--fading="+fading)
			if !ran {
				row(name, fading, "did not run", goodput, "", number(ours.cpu), "")
				continue
			}
			row(name, fading, fmt.Sprintf("%.1f", theirs.Goodput), goodput,
				number(theirs.CPU), number(ours.cpu), number(theirs.CPU/ours.cpu))
		}
	}
}

func radioScale() {
	folder := scratch()
	defer os.RemoveAll(folder)
	header("nodes", "unicast frames", "CPU µs per frame", "MB")
	for _, tiles := range []int{1, 2, 4} {
		tileField(folder, tiles)
		m := simulate(1, sinrKeys(folder))
		frames := float64(m.result.Metrics.Channel.Frames)
		row(fmt.Sprint(len(m.result.Nodes.Label)), number(frames), number(1e6*m.cpu/frames), number(m.megabytes))
	}
}

// tileField writes a case that repeats field-600 so many times along each side.
func tileField(folder string, tiles int) {
	const nodes, side = 600, 3162.3
	repeat := func(name string, shift func(row string, tile int) string) {
		rows := strings.Fields(string(must(os.ReadFile(filepath.Join(radioCases, "field-600", name)))))
		all := rows[:1:1]
		for tile := range tiles * tiles {
			for _, row := range rows[1:] {
				all = append(all, shift(row, tile))
			}
		}
		check(os.WriteFile(filepath.Join(folder, name), []byte(strings.Join(all, "\n")+"\n"), 0o600))
	}
	repeat("nodes.csv", func(row string, tile int) string {
		var node int
		var x, y float64
		must(fmt.Sscanf(row, "%d,%f,%f", &node, &x, &y))
		return fmt.Sprintf("%d,%.1f,%.1f", node+nodes*tile, x+side*float64(tile%tiles), y+side*float64(tile/tiles))
	})
	repeat("flows.csv", func(row string, tile int) string {
		var from, to int
		var rest string
		must(fmt.Sscanf(row, "%d,%d,%s", &from, &to, &rest))
		return fmt.Sprintf("%d,%d,%s", from+nodes*tile, to+nodes*tile, rest)
	})
}

func energyCost() {
	header("scenario", "without", "with", "ratio")
	for _, keys := range []string{
		"channel.model=airtime duration=10m", "channel.model=ideal duration=10m", "channel.model=dcf warmup=0 duration=200",
		"channel.model=sinr warmup=0 duration=200 network.nodes=100 content.air_size=100kB",
	} {
		m := inTurn(3, on(1, keys), on(1, keys+" energy.enabled=true"))
		row("`"+keys+"`", number(m[0].cpu), number(m[1].cpu), number(m[1].cpu/m[0].cpu))
	}
}
