package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
)

const productName = "driftsim"

const about = `driftsim simulates protocols in mobile and delay-tolerant networks: content replication and
caching, the routers of The ONE, and the algorithms of a course in distributed systems.
Write your own in Go or Python, sweep it on all cores, and watch it in a browser.`

const firstCommands = `  driftsim run --set duration=30m --out first   phones share content; with a report
  driftsim run --set protocol.name=consensus    another protocol: this one is Raft
  driftsim demo                                 watch it in a browser, with lessons
  driftsim init > scenario.toml                 the keys, and a list of the protocols
  driftsim examples                             the files that the manual's commands use
  driftsim sweep examples/sweep.toml --out out  many runs, on all cores
  driftsim new flood --python                   start a protocol of your own
  driftsim import default_settings.txt          bring a scenario from The ONE
  driftsim paper --quick --out paper            the study of La et al., with verdicts`

// programName is the name of the executable if that has protocols of its own.
func programName(ownProtocols bool) string {
	if !ownProtocols || len(os.Args) == 0 {
		return productName
	}
	return strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe")
}

// rename makes the help speak of a user's own program, whose first protocol is the default.
func (app *application) rename(command *cobra.Command) {
	if !command.HasParent() {
		command.Use = app.name
		own := app.resolver.Protocols()[0]
		command.Long = fmt.Sprintf("%s is driftsim with protocols of its own. The default is %s: %s.\n\n%s",
			app.name, own.Name(), own.Summary(), about)
		command.Example = strings.Replace(command.Example, "phones share content; with", "the default protocol, with", 1)
	}
	command.Example = strings.ReplaceAll(command.Example, "  "+productName+" ", "  "+app.name+" ")
	for _, child := range command.Commands() {
		app.rename(child)
	}
}
