package cli

import (
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"

	"github.com/rs/zerolog/log"
	"github.com/spf13/cobra"

	"github.com/driftsim/driftsim/experiments/internal/slurm"
	"github.com/driftsim/driftsim/experiments/internal/sweep"
	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
)

type slurmFlags struct {
	slurm, slurmScript bool
	slurmTasks         int
	slurmThrottle      int
	sbatch             []string
}

// defaultSlurmTasks stays below the number of queued jobs that clusters commonly allow one user.
const defaultSlurmTasks = 200

func (f *slurmFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.BoolVar(&f.slurm, "slurm", false, "submit the runs as a Slurm job array, and a job that builds the report")
	flags.BoolVar(&f.slurmScript, "slurm-script", false, "print the shell script that --slurm would run")
	flags.IntVar(&f.slurmTasks, "slurm-tasks", defaultSlurmTasks, "give the array at most `N` tasks")
	flags.IntVar(&f.slurmThrottle, "slurm-throttle", 0, "let at most `N` of the array's tasks run at once")
	flags.StringArrayVar(&f.sbatch, "sbatch", nil,
		"pass an `OPTION` to sbatch, as in --sbatch=--time=2:00:00; repeat for more")
}

func (j *sweepJob) checkSlurm() error {
	switch wanted := j.slurm || j.slurmScript; {
	case !wanted && (len(j.sbatch) > 0 || j.slurmTasks != defaultSlurmTasks || j.slurmThrottle != 0):
		return input.Errorf("--sbatch, --slurm-tasks and --slurm-throttle need --slurm or --slurm-script")
	case wanted && j.shard != "":
		return input.Errorf("--slurm makes its own shards; leave out --shard")
	case j.slurmTasks < 1:
		return input.Errorf("--slurm-tasks must be at least 1")
	case j.slurmThrottle < 0:
		return input.Errorf("--slurm-throttle must be at least 1, or 0 for no limit")
	case j.slurm && !j.slurmScript && !j.dryRun:
		if _, err := exec.LookPath("sbatch"); err != nil {
			return input.Errorf("--slurm: there is no sbatch here; run this on the cluster's login node, or see the " +
				"script with --slurm-script")
		}
	}
	return slurm.CheckOptions(j.sbatch)
}

func (j *sweepJob) submit(ctx context.Context, work *sweep.Work) error {
	limit := slurm.MaxArraySize(ctx, j.sbatch)
	if limit < 1 {
		return input.Errorf("--slurm: this cluster allows no job arrays; submit jobs of your own that use --shard")
	}
	submission := &slurm.Submission{Options: j.sbatch, Throttle: j.slurmThrottle}
	if submission.Shards, submission.Indexes = work.Shards(min(limit, j.slurmTasks)); len(submission.Indexes) == 0 {
		log.Info().Msg("every run is stored, so there is nothing to submit")
		if j.slurmScript {
			return nil
		}
		return j.finish(ctx)
	}
	if err := j.freeze(submission); err != nil {
		return err
	}
	if j.slurmScript {
		_, err := io.WriteString(j.stdout, submission.Script())
		return err
	}
	array, report, err := submission.Submit(ctx)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(j.stdout, "Submitted job %s (%s) for the runs, and job %s for the report.\nLogs: %s\nThe "+
		"results so far, at any time: %s\n",
		array, input.Count(len(submission.Indexes), "task"), report, filepath.Join(j.out, "slurm"), commandLine("report",
			j.out))
	return err
}

// freeze copies the program and the plan into the folder, and points the jobs at the copies. While
// jobs wait in the queue, users edit their sweeps and rebuild, and `go run` removes its executable.
func (j *sweepJob) freeze(s *slurm.Submission) (err error) {
	if s.Dir, err = os.Getwd(); err != nil {
		return err
	}
	out, err := filepath.Abs(j.out)
	if err != nil {
		return err
	}
	s.LogDir = filepath.Join(out, "slurm")
	program, err := copyProgram(s.LogDir)
	if err != nil {
		return err
	}
	text, err := json.Marshal(j.study.Plan)
	if err != nil {
		return err
	}
	sum := sha256.Sum256(text)
	plan := filepath.Join(s.LogDir, fmt.Sprintf("plan-%x.json", sum[:8]))
	s.Task, s.Report = []string{program, "sweep", plan, "--submitted", "--out", out}, []string{program, "report", out}
	if j.workers > 0 {
		s.Task = append(s.Task, "--workers", strconv.Itoa(j.workers))
	}
	if j.exclusive {
		s.Task = append(s.Task, "--exclusive")
	}
	return folder.WriteBytes(plan, text)
}

func copyProgram(dir string) (string, error) {
	sum, err := sweep.ProgramSum()
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "program-"+sum[:16], "driftsim")
	// Jobs on other nodes may be running an earlier copy, which must stay.
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	program, err := sweep.OpenProgram()
	if err != nil {
		return "", err
	}
	defer program.Close()
	return path, folder.WriteProgram(path, func(out io.Writer) error {
		_, err := io.Copy(out, program)
		return err
	})
}
