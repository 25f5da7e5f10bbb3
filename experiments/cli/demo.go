package cli

import (
	"fmt"
	"net"
	"strings"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/experiments/internal/viewer"
	"github.com/driftsim/driftsim/experiments/internal/viewer/server"
	"github.com/driftsim/driftsim/internal/input"
)

const (
	loopback    = "127.0.0.1"
	demoAddress = loopback + ":8642"
)

func demoCommand(app *application) *cobra.Command {
	var (
		flags   scenarioFlags
		address string
		at      string
	)
	command := &cobra.Command{
		Use:   "demo [SCENARIO.toml | LESSON]",
		Short: "Watch a scenario or a lesson live in a browser",
		Long: "Serve a page that shows the simulation live, until Ctrl-C.\n\nThe lessons are " +
			strings.Join(viewer.Lessons, ", ") + ".",
		Example: `  driftsim demo
  driftsim demo flash-crowd
  driftsim demo scenario.toml --set network.nodes=1000
  driftsim demo scenario.toml --set seed=7 --at 12.5s`,
		Args: cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return viewer.Lessons, cobra.ShellCompDirectiveDefault
		},
		RunE: func(command *cobra.Command, args []string) error {
			choice := strings.Join(args, "")
			if choice == "" && len(flags.assignments) == 0 && at == "" && !app.hasOwnProtocol() {
				choice = viewer.Lessons[0]
			}
			library, err := viewer.NewLibrary(app.resolver, choice, flags.assignments)
			if err != nil {
				return err
			}
			defer library.Close()
			if err := openAt(library, at); err != nil {
				return input.Errorf("--at: %v", err)
			}
			logWarnings(library.Warnings)
			listener, host, err := listen(address, command.Flags().Changed("listen"))
			if err != nil {
				return err
			}
			if server.IsPublic(listener) {
				log.Warn().Msg(
					"anyone who can reach this address can see the scenario and run simulations on this machine")
			}
			_, port, _ := net.SplitHostPort(listener.Addr().String())
			fmt.Fprintf(command.OutOrStdout(), "http://%s/\n", net.JoinHostPort(host, port))
			log.Info().Msg("open that address in a browser; Ctrl-C stops the demo")
			return server.Serve(command.Context(), listener, host, func() server.Tab { return library.NewTab() })
		},
	}
	flags.add(command)
	command.Flags().StringVar(&address, "listen", demoAddress, "serve on `HOST:PORT`; port 0 picks a free one")
	command.Flags().StringVar(&at, "at", "",
		"open paused at this simulated `TIME`, counted from the start of the warm-up")
	return command
}

// hasOwnProtocol tells whether the program was built around a user's protocol, which is then the default.
func (app *application) hasOwnProtocol() bool {
	return app.resolver.Protocols()[0].Name() != scenario.Builtin()[0].Name()
}

func openAt(library *viewer.Library, text string) error {
	if text == "" {
		return nil
	}
	at, err := input.ParseDuration(text)
	if err != nil {
		return err
	}
	return library.OpenAt(at)
}

// listen also returns the host to put in a browser. A port alone means loopback, and the default
// port gives way to a free one.
func listen(address string, chosen bool) (listener net.Listener, host string, err error) {
	if !strings.Contains(address, ":") {
		address = ":" + address
	}
	host, port, err := net.SplitHostPort(address)
	if host == "" {
		host = loopback
	}
	if err == nil {
		listener, err = net.Listen("tcp", net.JoinHostPort(host, port))
	}
	if err != nil && !chosen {
		listener, err = net.Listen("tcp", loopback+":0")
	}
	if err != nil {
		return nil, "", input.Errorf("--listen: %v; give a free HOST:PORT, such as %s, or %s:0 for any port",
			err, demoAddress, loopback)
	}
	if net.ParseIP(host).IsUnspecified() {
		host = loopback
	}
	return listener, host, nil
}
