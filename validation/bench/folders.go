//go:build linux

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
)

// folders reads 500 files in the layout of cabspotting. Linear growth gives ratios of 10 at most.
func folders() {
	header("fixes in 500 files", "s", "CPU s", "peak MB", "CPU over the first", "MB over the first")
	var first measurement
	for i, fixes := range []int{1_000_000, 10_000_000} {
		dir := scratch()
		for cab := range 500 {
			writeCab(filepath.Join(dir, fmt.Sprintf("new_%d.txt", cab)), fixes/500, uint64(cab))
		}
		m, _, _ := execute(exec.Command(program, "trace", "info", dir, "--json"))
		check(os.RemoveAll(dir))
		if i == 0 {
			first = m
		}
		row(fmt.Sprint(fixes), number(m.wall), number(m.cpu), number(m.megabytes), number(m.cpu/first.cpu),
			number(m.megabytes/first.megabytes))
	}
}

// writeCab writes a random walk with a fix a minute, the newest first.
func writeCab(path string, fixes int, seed uint64) {
	out, random := new(bytes.Buffer), rand.New(rand.NewPCG(seed, 0))
	latitude, longitude := 37.77, -122.42
	for i := range fixes {
		latitude += (37.77-latitude)/100 + random.NormFloat64()/500
		longitude += (-122.42-longitude)/100 + random.NormFloat64()/500
		fmt.Fprintf(out, "%.5f %.5f %d %d\n", latitude, longitude, i/10%2, 1213084687-60*i)
	}
	check(os.WriteFile(path, out.Bytes(), 0o600))
}
