package theone

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// Fate is what an import does with a key. Where runs differ, the later of these counts.
type Fate int

// The fates.
const (
	NoEffect Fate = iota
	Translated
	Unsupported
)

func (f Fate) String() string { return [...]string{"no effect", "translated", "unsupported"}[f] }

// Entry is the fate of one key.
type Entry struct {
	Setting
	Fate Fate
	// Note says why it has no effect or is unsupported, or how its translation differs. It may be empty.
	Note string
	// Cause is the unsupported key that makes this one unsupported too, if there is one.
	Cause string
}

// String is one line, without the fate.
func (e Entry) String() string {
	line := printable(e.Key) + " = " + printable(e.Value)
	if e.Note != "" {
		line += ": " + printable(e.Note)
	}
	return line
}

// account has the fates of the keys over all runs.
type account struct {
	entries map[string]Entry
	// inert gives the reason for which the keys with some prefix have no effect, unless a run reads them.
	inert map[string]string
	// owners has, for some prefixes, the unsupported key whose class reads the keys under it. The prefix "" is
	// there if a class is in use that may read any key.
	owners map[string]value
}

func (a *account) record(s Setting, fate Fate, note, cause string) {
	if s.File == "" {
		return // It is a default of The ONE's.
	}
	if known, found := a.entries[s.Key]; !found || fate > known.Fate || fate == known.Fate && known.Note == "" {
		a.entries[s.Key] = Entry{s, fate, note, cause}
	}
}

// differs notes how a key's translation is not exact.
func (v value) differs(format string, args ...any) {
	v.reader.account.record(v.Setting, Translated, fmt.Sprintf(format, args...), "")
}

// unsupported says what cannot be had, and what an accepted import does instead.
func (v value) unsupported(format string, args ...any) {
	v.reader.account.record(v.Setting, Unsupported, fmt.Sprintf(format, args...), "")
}

// owns makes the unread keys under some prefixes share the fate of this unsupported class.
func (v value) owns(prefixes ...string) {
	for _, prefix := range append(prefixes, v.text+".") {
		if _, taken := v.reader.account.owners[prefix]; !taken {
			v.reader.account.owners[prefix] = v
		}
	}
}

// knownKeys are those that the classes which the import knows can read, in some set-up or other.
const knownKeys = `^(Scenario\.(name|endTime|updateInterval|simulateConnections|nrofHostGroups|ttlSeconds)|` +
	`Group\d*\.(groupID|nrofHosts|nrofInterfaces|interface\d+|nrofApplications|application\d+|movementModel|router|` +
	`bufferSize|msgTtl|sendQueue|deleteDelivered|speed|waitTime|okMaps|pois|route(File|Type|FirstStop)|nodeLocation|` +
	`cluster(Center|Range)|(initial|scan|transmit|scanResponse)Energy|energyWarmup)|` +
	`Events\.nrof|Events\d+\.(class|filePath|nrofPreload|interval|size|hosts|tohosts|time|prefix)|` +
	`MovementModel\.(rngSeed|worldSize|warmup)|MapBasedMovement\.(nrofMapFiles|mapFile\d+)|` +
	`PointsOfInterest\.poiFile\d+|ExternalMovement\.(file|nrofPreload)|` +
	`Report\.(nrofReports|report\d+|reportDir)|\w*Report\.(warmup|output|granularity|interval|precision)|` +
	`Prophet(V2)?Router\.(secondsInTimeUnit|beta|gamma)|SprayAndWaitRouter\.(nrofCopies|binaryMode)|` +
	`MaxPropRouter\.alpha|.+\.(type|transmitRange|transmitSpeed))$`

var knownKey, knownInAnyCase = input.Pattern(knownKeys), input.Pattern(`(?i)` + knownKeys)

// unknownNote is the note on a key that only a modified ONE could read.
const unknownNote = "no class that the import knows has such a key"

// close gives a fate to the keys that no run has read, and lists all in the order of their lines.
func (a *account) close(settings []Setting) []Entry {
	entries := make([]Entry, len(settings))
	for i, s := range settings {
		entry, read := a.entries[s.Key]
		if !read {
			entry = a.ofUnread(s)
		}
		entries[i] = entry
	}
	return entries
}

func (a *account) ofUnread(s Setting) Entry {
	if s.Value == "" {
		return Entry{Setting: s, Note: "it has no value"}
	}
	if prefix, found := longestPrefix(a.inert, s.Key); found {
		return Entry{Setting: s, Note: a.inert[prefix]}
	}
	if prefix, found := longestPrefix(a.owners, s.Key); found && (prefix != "" || !knownKey().MatchString(s.Key)) {
		owner := a.owners[prefix]
		return Entry{s, Unsupported, owner.text + " may read it", owner.Key}
	}
	switch {
	case knownKey().MatchString(s.Key):
		return Entry{Setting: s, Note: "nothing in this set-up reads it"}
	case knownInAnyCase().MatchString(s.Key):
		return Entry{Setting: s, Note: "The ONE has this key only with other capitals"}
	}
	return Entry{Setting: s, Note: unknownNote}
}

func longestPrefix[Value any](prefixes map[string]Value, key string) (string, bool) {
	for _, prefix := range slices.Backward(slices.Sorted(maps.Keys(prefixes))) {
		if strings.HasPrefix(key, prefix) {
			return prefix, true
		}
	}
	return "", false
}
