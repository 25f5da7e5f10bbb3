// Package slurm submits a command as a job array, and another to follow it.
package slurm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// Submission is a job array whose tasks are shards, and a job that waits for all of them.
type Submission struct {
	// Dir is where both commands run, and LogDir where their output goes. Both are absolute.
	Dir, LogDir string
	// Task is given --shard I/Shards, for each I of Indexes, which is sorted.
	Task    []string
	Shards  int
	Indexes []int
	// Throttle is the most tasks that may run at once, or 0 for any number.
	Throttle int
	// Report runs once the tasks have ended, however they ended.
	Report []string
	// Options are the user's, for sbatch. They apply to both jobs.
	Options []string
}

// Quote makes words safe for a POSIX shell, and joins them.
func Quote(words ...string) string {
	quoted := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, special) || word[0] == '=' {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

func special(r rune) bool {
	return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune("_-+=:,./@%", r)
}

// Script is a shell script that submits both jobs, and prints their numbers on a line each.
func (s *Submission) Script() string {
	enter := "cd " + Quote(s.Dir) + " || exit 1\n"
	task := fmt.Sprintf("%sexec %s --shard \"$SLURM_ARRAY_TASK_ID/%d\"", enter, Quote(s.Task...), s.Shards)
	report := enter + "exec " + Quote(s.Report...)
	end := "END"
	for strings.Contains(task+report, end) {
		end += "_"
	}
	// Later options win, so the user's may replace the names but not what ties the jobs together.
	sbatch := func(name, log string, options []string) string {
		output := "--output=" + literalPattern(s.LogDir) + "/" + log
		return "sbatch " + Quote(append([]string{"--parsable", "--job-name=" + name, output}, options...)...)
	}
	// A quiet sbatch would not print the job's number. Whoever waits for the report waits for the runs too.
	ofRuns, ofReport := without(s.Options, option.quiet, option.waits), without(s.Options, option.quiet)
	return fmt.Sprintf(`#!/bin/sh
# Submits a driftsim sweep as a job array, and a job that then builds its report. Run it with sh.
set -eu

runs_job() {
cat <<'%[1]s'
#!/bin/sh
%[2]s
%[1]s
}

report_job() {
cat <<'%[1]s'
#!/bin/sh
%[3]s
%[1]s
}

# The last line that sbatch prints is NUMBER, or NUMBER;CLUSTER.
answer=$(runs_job | %[4]s --array=%[5]s)
answer=$(printf '%%s\n' "$answer" | tail -n 1)
runs=${answer%%%%;*}
case $runs in '' | *[!0-9]*) echo "sbatch printed no job number" >&2; exit %[7]d ;; esac
echo "$runs"
set -- --dependency="afterany:$runs"
case $answer in *';'?*)
  # A job's number holds only on its own cluster.
  set -- "$@" --clusters="${answer#*;}"
  echo "The jobs go to the cluster ${answer#*;}." >&2 ;;
esac
answer=$(report_job | %[6]s "$@")
answer=$(printf '%%s\n' "$answer" | tail -n 1)
echo "${answer%%%%;*}"
`, end, task, report, sbatch("driftsim", "%A_%a.log", ofRuns), s.array(),
		sbatch("driftsim-report", "%j-report.log", ofReport), exitNoNumber)
}

// exitNoNumber is the script's status if sbatch succeeds and does not say what it has submitted.
const exitNoNumber = 99

// literalPattern keeps sbatch from reading a path's per cent signs as placeholders.
func literalPattern(path string) string { return strings.ReplaceAll(path, "%", "%%") }

// array is the value of sbatch's --array.
func (s *Submission) array() string {
	if s.Throttle > 0 {
		return ranges(s.Indexes) + "%" + strconv.Itoa(s.Throttle)
	}
	return ranges(s.Indexes)
}

// ranges writes sorted numbers as "0-3,7".
func ranges(numbers []int) string {
	var parts []string
	for first := 0; first < len(numbers); {
		last := first
		for last+1 < len(numbers) && numbers[last+1] == numbers[last]+1 {
			last++
		}
		part := strconv.Itoa(numbers[first])
		if last > first {
			part += "-" + strconv.Itoa(numbers[last])
		}
		parts, first = append(parts, part), last+1
	}
	return strings.Join(parts, ",")
}

// Submit runs the script, and returns the numbers of the array and of the report's job.
// What sbatch has to say goes to standard error.
func (s *Submission) Submit(ctx context.Context) (array, report string, err error) {
	command := exec.CommandContext(ctx, "sh")
	command.Stdin, command.Stderr = strings.NewReader(s.Script()), os.Stderr
	out, err := command.Output()
	switch jobs := strings.Fields(string(out)); {
	case err == nil && len(jobs) == 2:
		return jobs[0], jobs[1], nil
	case err == nil:
		return "", "", fmt.Errorf("sbatch printed %s, not the numbers of two jobs", input.Quote(string(out)))
	case command.ProcessState.ExitCode() == exitNoNumber:
		return "", "", errors.New("the runs may have been submitted: see squeue; when they end, use the command report")
	case len(jobs) > 0:
		return "", "", fmt.Errorf("the runs are job %s, but sbatch refused the job for the report; when they end, use the command report", jobs[0])
	}
	return "", "", fmt.Errorf("sbatch failed (%w); check the --sbatch options, or lower --slurm-tasks if the cluster limits your jobs", err)
}

// defaultArraySize is Slurm's own default for MaxArraySize.
const defaultArraySize = 1001

// MaxArraySize asks how many tasks an array may have, on every cluster that the options for sbatch
// allow. It is 0 if arrays are disabled.
func MaxArraySize(ctx context.Context, options []string) int {
	ask := func(first ...string) int {
		command := exec.CommandContext(ctx, "scontrol", append(first, "show", "config")...)
		config, _ := command.Output() // without an answer, the default holds
		return arraySize(string(config))
	}
	names := clusters(options)
	if len(names) == 0 {
		return ask()
	}
	// scontrol takes one cluster at a time.
	size := math.MaxInt
	for _, name := range names {
		size = min(size, ask("--clusters="+name))
	}
	return size
}

func arraySize(config string) int {
	setting := func(pattern string, otherwise int) int {
		if match := regexp.MustCompile(pattern).FindStringSubmatch(config); match != nil {
			if value, err := strconv.Atoi(match[1]); err == nil {
				return value
			}
		}
		return otherwise
	}
	size := setting(`(?m)^MaxArraySize\s*=\s*(\d+)`, defaultArraySize)
	return min(size, setting(`(?m)^SchedulerParameters\s*=.*\bmax_array_tasks=(\d+)`, size))
}

// Cores is how many cores Slurm has given this job on this node, or 0 outside a job. Not every
// cluster enforces that through cgroups or affinity, which Go respects by itself.
func Cores() int {
	for _, name := range []string{"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"} {
		if cores, err := strconv.Atoi(os.Getenv(name)); err == nil && cores > 0 {
			return cores
		}
	}
	return 0
}
