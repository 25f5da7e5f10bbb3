//go:build slurm && unix

package cli

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/testenv"
)

// These tests submit real jobs: .ci/with-slurm go test -tags slurm -run Slurm ./experiments/cli/

func newSlurmDir(t *testing.T, sweep string) sweepDir {
	if os.Getenv("SLURM_CONF") == "" {
		t.Fatal("run this under .ci/with-slurm")
	}
	return newSweepDir(t, sweep)
}

func (d sweepDir) awaitJobs() {
	for deadline := time.Now().Add(90 * time.Second); ; time.Sleep(200 * time.Millisecond) {
		queue := d.run(d.command("squeue", "--me", "--noheader"))
		if queue == "" {
			return
		} else if time.Now().After(deadline) {
			d.Fatalf("jobs are still queued:\n%s", queue)
		}
	}
}

func TestSlurmGivesTheSameTables(t *testing.T) {
	const out = `it's "50%j" $(touch run) <script>`
	d := newSlurmDir(t, smallSweep)
	d.run(d.sweep("one", "--workers", "1"))
	said := d.run(d.sweep(out, "--slurm", "--slurm-tasks", "3", "--sbatch=--hold", "--sbatch=--quiet",
		"--sbatch=--comment=a b"))
	if queue := d.run(d.command("squeue", "--me", "--noheader", "--array", "--format=%k")); queue != strings.Repeat(
		"a b\n", 4) {
		t.Errorf("%s\nthe queue holds:\n%s", said, queue)
	}
	// Jobs in the queue do not depend on the sweep file.
	d.check(os.Remove(filepath.Join(d.path, "s.toml")))
	d.run(d.command("sh", "-c", "scontrol release $(squeue --me --noheader --format=%F | sort -u | paste -sd,)"))
	d.awaitJobs()
	d.sameTables("one", out)
	if logs, _ := filepath.Glob(filepath.Join(d.path, out, "slurm", "*.log")); len(logs) != 4 {
		t.Errorf("logs: %v", logs)
	}
	if _, err := os.Stat(filepath.Join(d.path, "run")); err == nil {
		t.Error("a name was run as a command")
	}
}

func TestSlurmKeepsToTheThrottle(t *testing.T) {
	d := newSlurmDir(t, smallSweep)
	d.run(d.sweep("one", "--workers", "1"))
	d.run(d.sweep("out", "--slurm", "--slurm-tasks", "3", "--slurm-throttle", "1", "--sbatch=--hold"))
	if jobs := d.run(d.command("scontrol", "show", "job")); !strings.Contains(jobs, "ArrayTaskThrottle=1") {
		t.Errorf("Slurm knows of no throttle:\n%s", jobs)
	}
	d.run(d.command("sh", "-c", "scontrol release $(squeue --me --noheader --format=%F | sort -u | paste -sd,)"))
	d.awaitJobs()
	d.sameTables("one", "out")
}

func TestSlurmRunsAProtocolOfOnesOwnFromGoRun(t *testing.T) {
	d := newSlurmDir(t, "runs = 2\nduration = 10\nnetwork.nodes = 7")
	command := d.command("go", "run", "./experiments/cli/testdata/sweepown", "sweep", filepath.Join(d.path, "s.toml"),
		"--out", filepath.Join(d.path, "out"), "--slurm-script", "--set", "warmup=0")
	command.Dir = testenv.Root()
	script, err := command.Output()
	d.check(err)
	d.run(d.command("sh", "-c", string(script)))
	d.awaitJobs()
	runs := cells(t, filepath.Join(d.path, "out", "runs.csv"), false)
	for _, row := range []string{"0", "1"} {
		if got := runs[[2]string{row, "counters.started"}]; got != "7" {
			t.Errorf("run %s started %q nodes", row, got)
		}
	}
}

func TestSlurmRunsAScript(t *testing.T) {
	testenv.Program(t, "python3")
	d := newSlurmDir(t, "runs = 4\nduration = 5\nnetwork.nodes = 8\nprotocol.script = 'ping.py'\n")
	text, err := os.ReadFile(filepath.Join(testenv.Root(), "examples", "python", "ping.py"))
	d.check(err)
	d.check(os.WriteFile(filepath.Join(d.path, "ping.py"), text, 0o600))
	d.run(d.sweep("one", "--workers", "1"))
	d.run(d.sweep("jobs", "--slurm", "--slurm-tasks", "2", "--sbatch=--quiet"))
	d.awaitJobs()
	d.sameTables("one", "jobs")
}
