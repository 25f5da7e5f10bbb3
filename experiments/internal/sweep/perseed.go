package sweep

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/driftsim/driftsim/experiments/internal/scenario"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/keys"
)

// A seed can have inputs of its own in two ways. [per_seed] lists a key's values, one for each seed.
// And {seed} in any text stands for the seed's number, which also works under [vary].
const (
	perSeedPrefix = "per_seed."
	seedWord      = "{seed}"
)

// addPerSeed takes a list of values, or a pattern of files.
func (f *file) addPerSeed(setting scenario.Setting) error {
	key := unquoted(strings.TrimPrefix(setting.Key, perSeedPrefix))
	values, _ := setting.Value.([]keys.Value)
	if pattern, isText := setting.Value.(string); isText {
		if strings.Contains(pattern, seedWord) {
			setting.Key = key
			f.base = append(f.base, setting)
			return nil
		}
		if values = matchingFiles(filepath.Dir(setting.File), pattern); len(values) == 0 {
			return setting.Errorf("no file matches %s; a path in a sweep file is relative to that file", input.Quote(pattern))
		}
	}
	switch {
	case len(values) == 0:
		return setting.Errorf(`takes a list with a value for each seed, or a pattern such as "traces/*.txt"`)
	case key == "seed" || key == "runs" || key == workersKey:
		return setting.Errorf("cannot differ by seed; set %s above the first [table]", key)
	}
	f.dropPerSeed(key)
	setting.Key, setting.Value = key, values
	f.perSeed = append(f.perSeed, setting)
	return nil
}

func (f *file) dropPerSeed(key string) {
	f.perSeed = slices.DeleteFunc(f.perSeed, func(other scenario.Setting) bool { return other.Key == key })
}

var digits = regexp.MustCompile(`\d+`)

// matchingFiles is in order of name, with day-2 before day-10. As in a shell, hidden files match only if asked for.
func matchingFiles(folder, pattern string) (files []keys.Value) {
	// The folder's own name is no pattern.
	root, rest := folder, filepath.ToSlash(filepath.Clean(pattern))
	for {
		first, after, more := strings.Cut(rest, "/")
		if !more || strings.ContainsAny(first, "*?[") {
			break
		}
		rest = after
	}
	fixed := strings.TrimSuffix(filepath.ToSlash(filepath.Clean(pattern)), rest)
	if root = filepath.Join(root, fixed); filepath.IsAbs(pattern) {
		root = fixed
	}
	names, _ := fs.Glob(os.DirFS(root), rest) // a malformed pattern matches nothing
	padded := func(name string) string {
		return digits.ReplaceAllStringFunc(name, func(number string) string {
			return strings.Repeat("0", max(20-len(number), 0)) + number
		})
	}
	slices.SortFunc(names, func(a, b string) int { return cmp.Or(cmp.Compare(padded(a), padded(b)), cmp.Compare(a, b)) })
	for _, name := range names {
		if !strings.HasPrefix(filepath.Base(name), ".") || strings.HasPrefix(filepath.Base(rest), ".") {
			files = append(files, fixed+name)
		}
	}
	return files
}

// fitToPerSeed lets the lists of [per_seed] decide the number of runs, and bound it.
func (f *file) fitToPerSeed() error {
	_, runsGiven := f.own.Last("runs")
	for _, setting := range f.perSeed {
		count, first := len(setting.Value.([]keys.Value)), f.perSeed[0]
		switch {
		case count != len(first.Value.([]keys.Value)):
			return setting.Errorf("has %s under [per_seed], unlike %s; give each key one for every seed",
				input.Count(count, "value"), first.Key)
		case slices.ContainsFunc(f.axes, func(a axis) bool { return slices.Contains(a.keys, setting.Key) }):
			return setting.Errorf(`is under both [vary] and [per_seed]; keep it under [vary], with values such as "a/{seed}.txt"`)
		case runsGiven && f.Runs > count:
			return f.errorf("runs", "must be at most %d, the number of values of %s under [per_seed]; or leave it out",
				count, setting.Key)
		case !runsGiven && (len(f.Until.Metric) == 0 || count < f.Runs):
			f.Runs = count
		}
		f.mostSeeds = count
	}
	return nil
}

// forSeed gives settings the values of one seed, which is the sweep's index-th. It tells whether any differ by seed.
func (f *file) forSeed(settings scenario.Settings, seed int64, index int) (own scenario.Settings, differ bool) {
	own = slices.Clone(settings)
	for _, setting := range f.perSeed {
		setting.Value = setting.Value.([]keys.Value)[index]
		own, differ = append(own, setting), true
	}
	for i, setting := range own {
		if strings.Contains(keys.TOML(setting.Value), seedWord) {
			own[i].Value, differ = withSeed(setting.Value, strconv.FormatInt(seed, 10)), true
		}
	}
	return append(own, scenario.Setting{Key: "seed", Value: seed}), differ
}

func withSeed(value keys.Value, seed string) keys.Value {
	switch value := value.(type) {
	case string:
		return strings.ReplaceAll(value, seedWord, seed)
	case []keys.Value:
		list := make([]keys.Value, len(value))
		for i, one := range value {
			list[i] = withSeed(one, seed)
		}
		return list
	}
	return value
}
