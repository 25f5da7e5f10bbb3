package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/protocol"
)

const (
	initHeader = `# A driftsim scenario. Every key may be left out: the defaults are the paper's scenario,
# unless the protocol has its own.
# A bare number for a time is seconds, and MB is 10^6 bytes. Paths are relative to this file.
#
`
	leftOutNote = `# This leaves out the keys of other protocols and models: "driftsim init --all" has them.
#
`
	protocolHeading = `# Protocols (start from "driftsim init --set protocol.name=NAME": keys and defaults differ):
`
)

func initCommand(app *application) *cobra.Command {
	var (
		flags scenarioFlags
		all   bool
	)
	command := &cobra.Command{
		Use:   "init",
		Short: "Print a scenario with its keys and their meanings",
		Example: `  driftsim init > scenario.toml
  driftsim init --set protocol.name=caching   with that protocol's keys
  driftsim init --set channel.model=sinr      with that channel's
  driftsim init --all                         with every key, and a line on each protocol`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			s, err := flags.unresolved(app)
			if err != nil {
				return err
			}
			protocols := app.resolver.Protocols()
			text := leftOutNote + protocolHeading + protocolNames(protocols) + "\n" + s.Template(false)
			if all {
				text = protocolHeading + protocolSummaries(protocols) + "\n" + s.Template(true)
			}
			_, err = fmt.Fprint(command.OutOrStdout(), initHeader, text)
			return err
		},
	}
	flags.add(command)
	command.Flags().BoolVar(&all, "all", false, "also print the keys that do not concern this scenario")
	return command
}

func protocolSummaries(protocols []protocol.Definition) string {
	var text strings.Builder
	for _, definition := range protocols {
		fmt.Fprintf(&text, "#   %-18s %s\n", definition.Name(), definition.Summary())
	}
	return text.String()
}

func protocolNames(protocols []protocol.Definition) string {
	const perLine = 8
	var text strings.Builder
	for some := range slices.Chunk(protocols, perLine) {
		text.WriteString("#  ")
		for _, definition := range some {
			text.WriteString(" " + definition.Name())
		}
		text.WriteString("\n")
	}
	return text.String()
}
