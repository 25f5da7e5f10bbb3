//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
)

func init() {
	sections = append(sections, section{"caching", "Large catalogues, and the sweep of all schemes", caching})
}

func caching() {
	const large = "network.nodes=1000 content.items=100000 content.zipf=0.8 content.total_rate=0.02 " +
		"content.size=100kB storage.capacity=20MB warmup=0 duration=300 protocol.name="
	header("1000 nodes, 100,000 items, 300 s", "CPU s", "MB")
	for _, name := range []string{"replication", "caching", "hybrid-cache"} {
		m := simulate(1, large+name)
		row(name, number(m.cpu), number(m.megabytes))
	}

	folder := scratch()
	defer os.RemoveAll(folder)
	m, _, _ := execute(exec.Command(program, "sweep", "examples/schemes/compare.toml", "--set", "runs=1", "--out", folder))
	fmt.Printf("\nOne of the six seeds of examples/schemes/compare.toml, with its report: %s CPU s\n", number(m.cpu))
}
