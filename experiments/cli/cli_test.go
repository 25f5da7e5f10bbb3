package cli

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/driftsim/driftsim/internal/sealed"
	"github.com/driftsim/driftsim/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"driftsim": func() { os.Exit(Main(sealed.Key{}, os.Args[1:], os.DirFS(os.Getenv("ROOT")))) }})
}

// TestScripts runs testdata/*.txtar. Besides the usual commands they have `status N PROGRAM ARG...`,
// which demands an exit status.
func TestScripts(t *testing.T) {
	setup := func(env *testscript.Env) error {
		env.Setenv("ROOT", testenv.Root())
		return nil
	}
	testscript.Run(t, testscript.Params{Dir: "testdata", Setup: setup, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"status": func(ts *testscript.TestScript, _ bool, args []string) {
			got, exit := 0, new(exec.ExitError)
			if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
				got = exit.ExitCode()
			} else {
				ts.Check(err)
			}
			if strconv.Itoa(got) != args[0] {
				ts.Fatalf("exit status %d, want %s", got, args[0])
			}
		},
	}})
}
