package theone

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// DefaultFile is the file that The ONE puts below all others if the working folder has it.
const DefaultFile = "default_settings.txt"

// maxRuns bounds the runs of one import.
const maxRuns = 10000

// Options say what to import.
type Options struct {
	// Files are layered from left to right.
	Files []string
	// First and Last are the runs to take, counted from 1. If both are 0, runs are taken until all lists repeat.
	First, Last int
	// Base is the folder that the scenario's paths start from. If it is empty they are absolute.
	Base string
}

// Import is some settings of The ONE, translated.
type Import struct {
	// Files are those that were read, the bottom layer first.
	Files []string
	// Entries has the fate of every key, in the order of the lines that count.
	Entries []Entry
	// Notes tell what was assumed.
	Notes []string
	// Missing has the settings that name a file which is not there.
	Missing []Setting

	// setups are the different scenarios of the runs, seeds apart. There is at least one.
	setups []*setup
}

// setup is the runs that differ at most in their seeds.
type setup struct {
	// name and run are those of the first.
	name  string
	run   int
	keys  table
	seeds []int64
}

// Read translates some settings. Keys that are unsupported are no error here; see [Import.Unaccepted].
func Read(options Options) (*Import, error) {
	im := &Import{Files: withDefaultFile(options.Files)}
	if len(im.Files) > len(options.Files) {
		im.Notes = append(im.Notes, DefaultFile+" of the working folder is the bottom layer, as in The ONE")
	}
	ordered, settings, err := layer(im.Files)
	if err != nil {
		return nil, err
	}
	files, err := newLocator(im.Files, options.Base)
	if err != nil {
		return nil, err
	}
	books := &account{entries: map[string]Entry{}, inert: map[string]string{}, owners: map[string]value{}}
	period, byKeys := 1, map[string]*setup{}
	for run := max(options.First, 1); run <= max(options.Last, period); run++ {
		t := &translator{reader: reader{settings: settings, run: run - 1, account: books, period: period}, files: files}
		if t.translate(); t.err != nil {
			return nil, explain(t.err, im.Files, run, t.period)
		}
		if options.Last == 0 {
			period = t.period
		}
		if max(period, options.Last-options.First+1) > maxRuns {
			return nil, input.Errorf("there are more than %d runs; choose some with --runs", maxRuns)
		}
		im.add(byKeys, t)
	}
	im.Entries, im.Missing = books.close(ordered), files.missing
	for _, root := range files.borrowed {
		im.Notes = append(im.Notes, fmt.Sprintf("files that the working folder lacks are taken from %s", printable(root)))
	}
	im.noteSeeds()
	im.noteUnknownKeys()
	return im, nil
}

func withDefaultFile(files []string) []string {
	bottom, err := os.Stat(DefaultFile)
	if err != nil {
		return files
	}
	if first, err := os.Stat(files[0]); err == nil && os.SameFile(bottom, first) {
		return files
	}
	return append([]string{DefaultFile}, files...)
}

// layer reads some files, and keeps the last line of each key.
func layer(files []string) (ordered []Setting, byKey map[string]Setting, err error) {
	byKey = map[string]Setting{}
	for _, file := range files {
		text, err := input.ReadText(file)
		if err != nil {
			return nil, nil, err
		}
		for _, setting := range parseProperties(file, string(text)) {
			ordered, byKey[setting.Key] = append(ordered, setting), setting
		}
	}
	taken := map[string]bool{} // A file may be given twice.
	return slices.DeleteFunc(ordered, func(s Setting) bool {
		if byKey[s.Key] != s || taken[s.Key] {
			return true
		}
		taken[s.Key] = true
		return false
	}), byKey, nil
}

func explain(err error, files []string, run, period int) error {
	var missing *missingKey
	if errors.As(err, &missing) {
		remedy := "most files build on The ONE's " + DefaultFile + ", so give that first or import in its folder"
		if filepath.Base(files[0]) == DefaultFile {
			remedy = "set it, or also give the file that does"
		}
		err = input.ErrorAt(files[len(files)-1], 0, "%v; %s", err, remedy)
	}
	if period > 1 {
		return fmt.Errorf("%w (in run %d)", err, run)
	}
	return err
}

func (im *Import) add(byKeys map[string]*setup, t *translator) {
	s := byKeys[t.keys.inline()]
	if s == nil {
		s = &setup{name: t.name, run: t.run + 1, keys: t.keys}
		byKeys[t.keys.inline()], im.setups = s, append(im.setups, s)
	}
	if !slices.Contains(s.seeds, t.seed) {
		s.seeds = append(s.seeds, t.seed)
	}
}

// seeds is the first seed of a sweep, and how many it takes.
func (im *Import) seeds() (first int64, count int) {
	for _, s := range im.setups {
		count = max(count, len(s.seeds))
	}
	return slices.Min(im.setups[0].seeds), count
}

func (im *Import) noteSeeds() {
	first, count := im.seeds()
	for _, s := range im.setups {
		if len(s.seeds) != count || slices.Min(s.seeds) != first || slices.Max(s.seeds) != first+int64(count)-1 {
			im.Notes = append(im.Notes, fmt.Sprintf("a sweep gives all its points the same seeds, one after another, "+
				"so each has %s from %d on in place of those of MovementModel.rngSeed", input.Count(count, "seed"), first))
			return
		}
	}
}

// noteUnknownKeys points out the keys that a fork may have taught to The ONE's own classes.
func (im *Import) noteUnknownKeys() {
	var unknown []string
	for _, e := range im.Entries {
		if e.Note == unknownNote && strings.Contains(e.Key, ".") {
			unknown = append(unknown, printable(e.Key))
		}
	}
	if len(unknown) > 0 {
		im.Notes = append(im.Notes, "an unmodified ONE ignores these keys in this set-up, and so does the import; "+
			"if yours reads them, its results will differ: "+strings.Join(unknown, ", "))
	}
}

// IsSweep tells whether the import has more than one run.
func (im *Import) IsSweep() bool {
	_, seeds := im.seeds()
	return len(im.setups) > 1 || seeds > 1
}

// Unaccepted lists the unsupported keys, but for some. Accepting a key accepts those that go with it, and
// "all" accepts every one.
func (im *Import) Unaccepted(accepted []string) []Entry {
	return slices.DeleteFunc(slices.Clone(im.Entries), func(e Entry) bool {
		return e.Fate != Unsupported || slices.ContainsFunc(accepted, func(key string) bool {
			return key == "all" || key == e.Key || key == e.Cause && key != ""
		})
	})
}
