//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// stockSettings and its maps belong to The ONE's authors, so they lie beside the repository.
const stockSettings = "../shared/one/stock/default_settings.txt"

// theONE imports and runs two settings files. The ONE's figures are a stated baseline, not measured
// here: single runs, with the start of the JVM, on a busy two-core machine.
func theONE() {
	folder := scratch()
	defer os.RemoveAll(folder)
	header("scenario", "delivered of created", "relayed", "CPU s", "goal", "MB", "The ONE, as stated")
	for _, c := range []struct{ name, settings, goal, stated string }{
		{"helsinki", stockSettings, "0.5", "374 of 1463, 32090 relayed, 23 to 34 CPU s"},
		{"rwp1000", "validation/one/rwp1000_settings.txt", "1.2", "19 of 121, 105094 relayed, 124.6 CPU s"},
	} {
		if _, err := os.Stat(c.settings); err != nil {
			row(c.name, "skipped: "+c.settings+" is missing", "", "", c.goal, "", c.stated)
			continue
		}
		scenario := filepath.Join(folder, c.name+".toml")
		execute(exec.Command(program, "import", c.settings, "--out", scenario))
		m := inTurn(5, func() measurement { return simulate(1, "", scenario) })[0]
		messages := m.result.Metrics.Messages
		row(c.name, fmt.Sprintf("%d of %d", messages.Delivered, messages.Created), fmt.Sprint(messages.Relayed),
			number(m.cpu), c.goal, number(m.megabytes), c.stated)
	}
}
