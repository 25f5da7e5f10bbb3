package trace

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/driftsim/driftsim/internal/input"
)

// This file reads a folder or a glob, in which each file or sub-folder is a node.

// deepestFolder ends the walk through a link that leads back up.
const deepestFolder = 8

// member is one file of a folder.
type member struct {
	path  string
	size  int64
	label string // of its node
}

func isCollection(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || err != nil && strings.ContainsAny(path, "*?[")
}

// listMembers lists the files of a folder, or those that a glob matches, in the order of their names.
func listMembers(path string) (members []member, err error) {
	// The part of the path that exists is no pattern, whatever characters it has.
	root, pattern := filepath.Clean(path), ""
	for _, err := os.Stat(root); err != nil && root != filepath.Dir(root); _, err = os.Stat(root) {
		root, pattern = filepath.Dir(root), filepath.Join(filepath.Base(root), pattern)
	}
	matches, err := fs.Glob(os.DirFS(root), cmp.Or(filepath.ToSlash(pattern), "*"))
	if err != nil {
		return nil, input.ErrorAt(path, 0, "no such file, and as a glob it is malformed; check the path")
	}
	for _, match := range matches {
		if members, err = appendMembers(members, filepath.Join(root, match), 0); err != nil {
			return nil, err
		}
	}
	if members == nil {
		return nil, input.ErrorAt(path, 0, "found no files to read there; check the path")
	}
	labelMembers(members)
	return members, nil
}

func appendMembers(members []member, path string, depth int) ([]member, error) {
	if input.IsBesideData(filepath.Base(path)) {
		return members, nil
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, input.Errorf("%v", err)
	case info.Mode().IsRegular():
		return append(members, member{path: path, size: info.Size()}), nil
	case !info.IsDir():
		return members, nil
	case depth == deepestFolder || len(members) > input.MaxNodes:
		return nil, input.ErrorAt(path, 0, "the folders are too deep or too full to be a trace; "+
			"name the one that holds the nodes' files")
	}
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, input.Errorf("%v", err)
	}
	for _, entry := range entries {
		if members, err = appendMembers(members, filepath.Join(path, entry.Name()), depth+1); err != nil {
			return nil, err
		}
	}
	return members, nil
}

// labelMembers names each file's node by the first part of its path that the files do not all share.
func labelMembers(members []member) {
	parts := make([][]string, len(members))
	for i, m := range members {
		parts[i] = strings.Split(filepath.ToSlash(m.path), "/")
	}
	shared := len(parts[0]) - 1
	for _, own := range parts {
		for shared >= len(own) || !slices.Equal(own[:shared], parts[0][:shared]) {
			shared--
		}
	}
	// GeoLife keeps a user's files in USER/Trajectory, also when there is only one user.
	if shared >= 2 && strings.EqualFold(parts[0][shared-1], "trajectory") &&
		strings.Contains(strings.ToLower(parts[0][shared]), ".plt") {
		shared -= 2
	}
	stems := map[string]int{}
	for _, own := range parts {
		stems[stem(own[shared])]++
	}
	for i, own := range parts {
		members[i].label = own[shared]
		if shared == len(own)-1 && stems[stem(own[shared])] == 1 {
			members[i].label = stem(own[shared])
		}
	}
}

// stem is a file's name without its ending, and that of any compression.
func stem(name string) string {
	name = strings.TrimSuffix(strings.TrimSuffix(name, ".gz"), ".bz2")
	return strings.TrimSuffix(name, filepath.Ext(name))
}

func readFolder(path string, s *settings) (*builder, error) {
	members, err := listMembers(path)
	if err != nil {
		return nil, err
	}
	// The largest file has the most evidence of the format.
	largest := slices.MaxFunc(members, func(a, b member) int { return cmp.Compare(a.size, b.size) })
	first, err := readMember(largest, s, s.options.Format)
	if err != nil {
		return nil, err
	}
	if f := formatNamed(first.format); f != nil && f.wholeNetwork {
		if len(members) > 1 {
			return nil, first.errorAt(0, "a file of the format %s holds a whole network; "+
				"name one such file, not a folder or glob of %d", first.format, len(members))
		}
		return first, nil
	}
	whole := newBuilder(path, s)
	whole.format, whole.columns, whole.unit = first.format, first.columns, first.unit
	whole.dated, whole.transient = first.dated, true

	parts := make([]*builder, len(members))
	failures := make([]error, len(members))
	var group errgroup.Group
	var failed atomic.Bool
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, m := range members {
		if m == largest {
			parts[i] = first
		} else if !failed.Load() {
			group.Go(func() error {
				parts[i], failures[i] = readMember(m, s, first.format)
				failed.CompareAndSwap(false, failures[i] != nil)
				return nil
			})
		}
	}
	// Files start in order, so the first failure is the same on every run.
	if err := cmp.Or(group.Wait(), cmp.Or(failures...)); err != nil {
		return nil, err
	}
	return whole, whole.merge(members, parts, first)
}

func readMember(m member, s *settings, formatName string) (*builder, error) {
	part, err := readFile(m.path, &source{settings: s, chosen: formatNamed(formatName), inFolder: true})
	var bad *input.Error
	if errors.As(err, &bad) && len(part.nodes) == 0 {
		bad.Problem += " (if this file is no part of the trace, choose the others with a glob)"
	}
	part.byLabel = nil
	for _, n := range part.nodes {
		n.samples = slices.Clone(n.samples) // without the room that appending left
	}
	return part, err
}

// merge makes one trace of the files' parts.
func (b *builder) merge(members []member, parts []*builder, first *builder) error {
	var empty []string
	byColumn := namedByColumn(members, parts)
	for i, part := range parts {
		b.files = append(b.files, part.files...)
		b.skipped.missing += part.skipped.missing
		b.skipped.offGlobe += part.skipped.offGlobe
		switch {
		case len(part.nodes) == 0:
			empty = append(empty, part.path)
			continue
		case len(first.nodes) > 0 && (part.format != b.format || part.dated != b.dated ||
			(part.unit == inDegrees) != (b.unit == inDegrees)):
			return part.errorAt(0, "its positions or times are of another kind than those of %s; "+
				"remove one, or choose files with a glob", first.path)
		}
		if err := b.mergePart(part, members[i].label, byColumn); err != nil {
			return err
		}
	}
	if empty != nil {
		b.notef("skipped %s with nothing to read, such as %s", input.Count(len(empty), "file"), filepath.Base(empty[0]))
	}
	return nil
}

// namedByColumn tells whether the files' own names for their nodes count: they do unless each file
// has one node, and the same name stands for different files or sub-folders.
func namedByColumn(members []member, parts []*builder) bool {
	owners := map[string]string{}
	shared := false
	for i, part := range parts {
		switch {
		case len(part.nodes) == 0:
		case formatNamed(part.format).links, part.labelled && len(part.nodes) > 1:
			return true
		case !part.labelled:
			return false
		default:
			owner := cmp.Or(owners[part.nodes[0].label], members[i].label)
			owners[part.nodes[0].label] = owner
			shared = shared || owner != members[i].label
		}
	}
	return !shared
}

func (b *builder) mergePart(part *builder, label string, byColumn bool) error {
	const mostNotes = 10
	for _, note := range part.notes {
		if len(b.notes) < mostNotes && !slices.Contains(b.notes, note) {
			b.notes = append(b.notes, note)
		}
	}
	merged := make(map[*node]*node, len(part.nodes))
	for _, own := range part.nodes {
		name := label
		if byColumn && (part.labelled || formatNamed(part.format).links) {
			name = own.label
		}
		n, err := b.node(name, 0)
		if err != nil {
			return err
		}
		if n.samples == nil {
			n.samples = own.samples
		} else {
			n.samples = append(n.samples, own.samples...)
		}
		merged[own], own.samples = n, nil
	}
	for _, c := range part.records {
		c.a, c.b = merged[c.a], merged[c.b]
		b.records = append(b.records, c)
	}
	b.span, b.thinned = slices.Concat(b.span, part.span, part.outside), b.thinned || part.thinned
	b.guessedColumn = b.guessedColumn || part.guessedColumn
	return nil
}
