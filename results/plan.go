package results

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
)

// PlanFile is the name of a folder's Plan.
const PlanFile = "sweep.json"

// Plan says which runs a folder is meant to hold. With it a report needs neither the sweep files,
// nor their inputs, nor the protocols.
type Plan struct {
	Format int    `json:"format"`
	Model  int    `json:"model"`
	Build  string `json:"build"`
	// Platform is the system, the architecture and the version of Go.
	Platform string `json:"platform,omitempty"`
	// Kind is the command that made the plan, which decides the report: "sweep" or "paper".
	Kind string `json:"kind"`
	// Command is the arguments that repeat it, unless the one sweep's Source says all.
	Command []string `json:"command,omitempty"`
	// Options is what else that command's report needs to know.
	Options map[string]string `json:"options,omitempty"`
	Sweeps  []*Sweep          `json:"sweeps"`
}

// Source is all that the user said about a sweep.
type Source struct {
	// Path names the file in messages, and files that it names are relative to it.
	Path string `json:"path"`
	Text string `json:"text"`
	// Set is the KEY=VALUE assignments that follow the file.
	Set []string `json:"set,omitempty"`
}

// Sweep is one sweep file, expanded.
type Sweep struct {
	// Name is the file's, without folder and extension.
	Name   string `json:"name"`
	Source Source `json:"source"`
	// Program stands for the code of a protocol that is not built in; it is empty if none is used.
	Program string `json:"program,omitempty"`
	// Seed is the first seed of every point, and Runs how many follow each other, or the fewest with Until.
	Seed  int64  `json:"seed"`
	Runs  int    `json:"runs"`
	Until *Until `json:"until,omitempty"`
	// UntilAlso lists further metrics that must be as precise as that of Until.
	UntilAlso []string `json:"until_also,omitempty"`
	// Design is nil for a grid.
	Design *Design `json:"design,omitempty"`
	// Inputs is in order of path. Early releases did not list them.
	Inputs []Input `json:"inputs,omitempty"`
	// Metrics and X are what the user wants drawn, against which column. Both may be empty.
	Metrics      []string     `json:"metrics,omitempty"`
	X            string       `json:"x,omitempty"`
	Presentation Presentation `json:"presentation,omitzero"`
	Warnings     []string     `json:"warnings,omitempty"`
	Columns      []Column     `json:"columns"`
	Points       []*Point     `json:"points"`
}

// Input is a file that runs read.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// Column is something that varies: a scenario key, or the name of a list of cases.
type Column struct {
	Name string `json:"name"`
	// Axis numbers the entries of [vary] from 0. Columns of one axis vary together; the first names it.
	Axis int `json:"axis"`
	// Unit is "s" for times, "bytes" for sizes, and otherwise empty.
	Unit string `json:"unit,omitempty"`
}

// Value is what a column holds at a point.
type Value struct {
	// Text is as the user wrote it, without quotes.
	Text string `json:"text"`
	// Number is in the column's unit, and undefined for a word or a list.
	Number Number `json:"number"`
}

// Point is one scenario of a sweep, which is run with each seed.
type Point struct {
	// Hash covers all that decides a result, but the seed.
	Hash string `json:"hash"`
	// Hashes has an entry per seed if the seeds have inputs of their own. Hash is then the first.
	Hashes []string `json:"hashes,omitempty"`
	// Execution tells apart the costs of points that differ in how they are run, such as in their workers.
	Execution string `json:"execution,omitempty"`
	// Values has an entry per column.
	Values []Value `json:"values"`
	Sweep  *Sweep  `json:"-"`

	// At most one of these is set: the point's baseline, or the points whose baseline it is.
	baseline *Point
	compared []*Point
}

func (p *Point) hashOf(seed int64) string {
	if index := seed - p.Sweep.Seed; index >= 0 && index < int64(len(p.Hashes)) {
		return p.Hashes[index]
	}
	return p.Hash
}

// HashOf is the hash that one of the point's runs is filed under. Only this module can call it.
func (p *Point) HashOf(_ sealed.Key, seed int64) string { return p.hashOf(seed) }

// Value is the point's value in a column. It has neither text nor number if there is no such column.
func (p *Point) Value(column string) Value {
	if i := slices.IndexFunc(p.Sweep.Columns, func(c Column) bool { return c.Name == column }); i >= 0 {
		return p.Values[i]
	}
	return Value{Number: Undefined}
}

// Where lists the points that have the given values: Where("protocol.budget", "10MB", "mobility.model", "slaw").
func (s *Sweep) Where(columnsAndTexts ...string) []*Point {
	return slices.DeleteFunc(slices.Clone(s.Points), func(p *Point) bool {
		for pair := range slices.Chunk(columnsAndTexts, 2) {
			if p.Value(pair[0]).Text != pair[1] {
				return true
			}
		}
		return false
	})
}

// Axis is one entry of [vary].
type Axis struct {
	// Column is its first, or the one that the sweep's X names.
	Column
	// Values has an entry per step, in the order of the points. Where the column alone does not tell
	// the steps apart, their texts list the other columns too, and they have no number.
	Values []Value
	// Step is the index into Values of each point.
	Step []int
}

// Axes lists the dimensions of the sweep's grid.
func (s *Sweep) Axes() []Axis {
	var axes []Axis
	for first, end := 0, 0; first < len(s.Columns); first = end {
		shown := first
		for ; end < len(s.Columns) && s.Columns[end].Axis == s.Columns[first].Axis; end++ {
			if s.Columns[end].Name == s.X {
				shown = end
			}
		}
		axes = append(axes, s.axis(first, end, shown))
	}
	return axes
}

func (s *Sweep) axis(first, end, shown int) Axis {
	a := Axis{Column: s.Columns[shown]}
	steps, texts := map[string]int{}, map[string]bool{}
	var joined []Value
	for _, point := range s.Points {
		var parts []string
		for _, value := range point.Values[first:end] {
			parts = append(parts, value.Text)
		}
		id := strings.Join(parts, "\x00")
		if _, known := steps[id]; !known {
			steps[id], texts[point.Values[shown].Text] = len(a.Values), true
			a.Values = append(a.Values, point.Values[shown])
			joined = append(joined, Value{strings.Join(parts, ", "), Undefined})
		}
		a.Step = append(a.Step, steps[id])
	}
	if len(texts) < len(steps) || s.Design != nil && s.Design.Axis == a.Axis && end > first+1 {
		a.Name = s.Columns[first].Name
		for _, column := range s.Columns[first+1 : end] {
			a.Name += ", " + column.Name
		}
		a.Values, a.Unit = joined, ""
	}
	return a
}

// RunName names one of the point's runs in a message.
func (p *Point) RunName(seed int64) string {
	var parts []string
	for i, column := range p.Sweep.Columns {
		parts = append(parts, column.Name+" = "+input.Quote(p.Values[i].Text))
	}
	if len(parts) == 0 {
		return fmt.Sprintf("seed %d", seed)
	}
	return fmt.Sprintf("seed %d at %s", seed, strings.Join(parts, ", "))
}

// Sweep finds a sweep by its name, or returns nil.
func (p *Plan) Sweep(name string) *Sweep {
	if i := slices.IndexFunc(p.Sweeps, func(s *Sweep) bool { return s.Name == name }); i >= 0 {
		return p.Sweeps[i]
	}
	return nil
}

// Write stores the plan in a file.
func (p *Plan) Write(_ sealed.Key, path string) error {
	return folder.WriteFile(path, func(out io.Writer) error { return json.NewEncoder(out).Encode(p) })
}

// MaxRuns bounds the seeds of one point.
const MaxRuns = 1_000_000

// ReadPlan reads a plan of this format or an earlier one. A missing file gives fs.ErrNotExist.
func ReadPlan(path string) (*Plan, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	} else if err != nil {
		return nil, input.Errorf("%v", err)
	}
	var plan Plan
	err = json.Unmarshal(text, &plan)
	if plan.Format > Format {
		return nil, newerFormat(path, plan.Format)
	}
	if err != nil || !plan.link() {
		return nil, input.ErrorAt(path, 0, "this is not a whole plan of a sweep; run the sweep again, which writes "+
			"it anew and keeps every finished run")
	}
	return &plan, nil
}

// ErrNewer marks a file of a later format, which must be left alone.
var ErrNewer = errors.New("use a newer driftsim")

func newerFormat(path string, format int) error {
	return fmt.Errorf("%w; %w",
		input.ErrorAt(path, 0, "it has format %d, and this program reads up to %d", format, Format), ErrNewer)
}

// link ties points to their sweeps, and tells whether the plan is safe to use.
func (p *Plan) link() bool {
	hash, execution := regexp.MustCompile(`^[0-9a-f]{32}$`), regexp.MustCompile(`^[a-z0-9._-]*$`)
	for _, s := range p.Sweeps {
		if s == nil || len(s.Points) == 0 || s.Runs < 1 || s.Runs > MaxRuns ||
			s.Until != nil && s.Until.MaxRuns > MaxRuns {
			return false
		}
		for _, point := range s.Points {
			if point == nil || len(point.Values) != len(s.Columns) || !hash.MatchString(point.Hash) ||
				!execution.MatchString(point.Execution) ||
				slices.ContainsFunc(point.Hashes, func(one string) bool { return !hash.MatchString(one) }) {
				return false
			}
		}
		if !s.hasWholeAxes() {
			return false
		}
		s.Link(sealed.Key{})
	}
	return p.Format > 0 && len(p.Sweeps) > 0
}

// hasWholeAxes tells whether the columns number their axes 0, 1, 2, ..., and a design has one of those.
func (s *Sweep) hasWholeAxes() bool {
	last := -1
	for _, column := range s.Columns {
		if column.Axis != max(last, 0) && column.Axis != last+1 {
			return false
		}
		last = column.Axis
	}
	return s.Design == nil || s.Design.Axis >= 0 && s.Design.Axis <= last && len(s.Design.Ranges) > 0
}
