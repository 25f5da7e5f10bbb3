package trace

import (
	"cmp"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// Read loads a mobility trace, a contact trace or a table of fixed positions. The path may also be a
// folder or a glob, with a file or a sub-folder for each node.
func Read(path string, o Options) (*Trace, error) {
	s, err := o.resolve()
	if err != nil {
		return nil, err
	}
	if input.IsRegular(path) || isCollection(path) { // A pipe cannot be read twice.
		s.window = newWindow(s.options, 0)
	}
	var t *Trace
	err = input.Unpacked(path, func(local string) error {
		t, err = readUnpacked(local, s)
		return err
	})
	if err == nil && input.ArchiveOf(path) != "" {
		t.path, t.files = path, []string{path}
	}
	return t, err
}

func readUnpacked(path string, s *settings) (*Trace, error) {
	d, err := readDraft(path, s)
	if err == nil && d.thinned && s.window.relative {
		d, err = d.withTrueWindow(path)
	}
	switch {
	case err != nil:
		return nil, err
	case d.links:
		return contactDraft{d}.finish()
	}
	return positionDraft{d}.finish()
}

// readDraft reads a file or a folder, and leaves out what cannot be right.
func readDraft(path string, s *settings) (d *draft, err error) {
	d = &draft{settings: s}
	if isCollection(path) {
		d.builder, err = readFolder(path, s)
	} else {
		d.builder, err = readFile(path, &source{settings: s, chosen: formatNamed(s.options.Format)})
	}
	if err != nil {
		return nil, err
	}
	if f := formatNamed(d.format); f != nil { // A folder of empty files has no format.
		d.traits = f.traits
	}
	if d.links {
		return d, contactDraft{d}.clean()
	}
	return d, cmp.Or(d.checkKeys(), positionDraft{d}.clean())
}

// withTrueWindow reads a file with dates again, now that its start is known.
func (d *draft) withTrueWindow(path string) (*draft, error) {
	switch {
	case d.whole.Dated:
		d.window = newWindow(d.options, d.whole.First)
	case d.whole.Last <= input.MaxTime:
		return d, nil
	}
	d.window.relative = false
	return readDraft(path, d.settings)
}

func newBuilder(path string, s *settings) *builder {
	b := &builder{path: path, format: s.options.Format, byLabel: map[string]*node{}}
	b.wanted, b.minContact = s.window, s.options.MinContact
	b.unit = map[string]unit{metres: inMetres, degrees: inDegrees}[s.options.Coordinates]
	return b
}

// readFile opens a source and reads it. On a failure the builder has what was read until then.
func readFile(path string, in *source) (out *builder, err error) {
	out = newBuilder(path, in.settings)
	if in.text, err = input.Open(path, in.options.Encoding); err != nil {
		return out, err
	}
	defer in.text.Close()
	in.numbers, out.files = in.options.numbers(), []string{path}
	if in.inFolder && strings.TrimSpace(in.text.Head()) == "" && !in.text.Next() {
		return out, in.text.Err()
	}
	switch {
	case in.names.Given() && in.chosen == nil && newHead(in).shows(planCommand()):
		// Named columns would make contacts of a plan's other commands.
		out.notef("the file is a contact plan, which needs no mobility.columns")
		in.chosen = &planFormat
	case in.names.Given() && (in.chosen == nil || in.chosen.layout != nil):
		in.chosen = &csvFormat
	case in.chosen == nil:
		if in.chosen, err = detect(in, out); err != nil {
			return out, err
		}
	}
	out.format = in.chosen.name
	if err := in.chosen.read(in, out); err != nil {
		return out, err
	}
	if err := out.checkPositions(); err != nil || !in.text.Guessed() {
		return out, err
	}
	return out, out.checkLabels()
}

func (b *builder) checkPosition(p motion.Point, line int) error {
	switch {
	case b.unit.isPossible(p):
		return nil
	case b.unit == inDegrees:
		return b.errorAt(line, "latitude %g, longitude %g is not on the globe; "+
			"give decimal degrees, and if the two are swapped, name them with mobility.columns", p.Y, p.X)
	}
	return b.errorAt(line, "the position (%g, %g) is beyond the limit of %g m; correct it", p.X, p.Y, maxCoordinate)
}

// checkPositions refuses impossible positions, but only leaves out a receiver's occasional wild fix.
func (b *builder) checkPositions() error {
	var first error
	all, impossible := 0, 0
	for _, n := range b.nodes {
		all += len(n.samples)
		for _, s := range n.samples {
			if b.unit.isPossible(s.at) {
				continue
			}
			if impossible++; first == nil {
				first = b.checkPosition(s.at, int(s.line))
			}
		}
	}
	if first == nil || b.unit != inDegrees || !b.transient || 3*impossible > all {
		return first
	}
	b.skipped.offGlobe += b.dropSamples(func(s sample) bool { return !b.unit.isPossible(s.at) })
	return nil
}

// checkLabels refuses labels that the guess of Windows-1252 has garbled. Elsewhere in a file the
// code page makes no difference.
func (b *builder) checkLabels() error {
	example := ""
	for _, n := range b.nodes {
		if !looksWestern(n.label) {
			return b.errorAt(n.line, "the name %s is not in UTF-8, and its code page is unclear; "+
				"set mobility.encoding (such as windows-1251, gbk or shift_jis), or save the file as UTF-8",
				input.Quote(n.label))
		}
		if example == "" && utf8.RuneCountInString(n.label) < len(n.label) {
			example = n.label
		}
	}
	if example != "" {
		b.notef("the file is not UTF-8, and was read as windows-1252; "+
			"if the name %s looks wrong, set mobility.encoding", input.Quote(example))
	}
	return nil
}

// looksWestern holds for text whose accented letters are a minority, as in Western languages.
func looksWestern(label string) bool {
	accented, bare := 0, 0
	for _, letter := range label {
		switch {
		case letter < utf8.RuneSelf:
			bare++
		case unicode.Is(unicode.Latin, letter) && letter >= 'À':
			accented++
		default:
			return false
		}
	}
	return accented <= bare
}
