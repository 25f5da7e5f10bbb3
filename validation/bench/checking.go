//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
)

// checking sets check beside a sweep of the same seeds, and times the hunt for each planted bug.
func checking() {
	const seeds = 2000
	raft := func(command string) func() measurement {
		return func() measurement {
			m, _ := onOneCore(command, fmt.Sprint("examples/consensus-bug.toml --set protocol.bug=0 --set duration=1m --set runs=", seeds))
			return m
		}
	}
	m := inTurn(3, raft("sweep"), raft("check"))
	header("a minute of Raft under faults", "sweep, seeds per CPU s", "check, seeds per CPU s", "ratio")
	row(fmt.Sprint(seeds, " seeds"), number(seeds/m[0].cpu), number(seeds/m[1].cpu), number(m[0].cpu/m[1].cpu))

	fmt.Println()
	header("file", "bug", "first failing seed", "CPU s, with shrinking", "nodes", "faults")
	for _, c := range []struct{ file, bugs string }{
		{"clocks", "1 2 3"}, {"mutex", "1 2 3 4"}, {"snapshots", "1 2"}, {"commit", "1 2 3 4"},
		{"raft", "1 3 4 5 6"}, {"raft-votes", "2"},
	} {
		for bug := range strings.FieldsSeq(c.bugs) {
			m, text := onOneCore("check", fmt.Sprintf(
				"examples/course/%s.toml --json --set runs=10000 --set expect.violation=true --set protocol.bug=%s", c.file, bug))
			type size struct{ Seed, Nodes, Faults int }
			f := decode[struct {
				Cases []struct{ Failure struct{ Found, Shrunk size } }
			}](text).Cases[0].Failure
			row(c.file, bug, strconv.Itoa(f.Found.Seed), number(m.cpu), strconv.Itoa(f.Shrunk.Nodes), strconv.Itoa(f.Shrunk.Faults))
		}
	}
}

// onOneCore runs a command that writes into a folder, with arguments that are parted by spaces.
func onOneCore(name, args string) (m measurement, stdout []byte) {
	folder := scratch()
	defer os.RemoveAll(folder)
	command := exec.Command(program, append([]string{name, "--out", folder}, strings.Fields(args)...)...)
	command.Env = append(os.Environ(), "GOMAXPROCS=1")
	m, stdout, _ = execute(command)
	return m, stdout
}
