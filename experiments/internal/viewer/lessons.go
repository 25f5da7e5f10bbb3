package viewer

import "embed"

// LessonFiles has the folder lessons.
//
//go:embed lessons
var LessonFiles embed.FS

// Lessons names the built-in lessons in the order of teaching. Each is a scenario file in the
// folder lessons, with a table [lesson].
var Lessons = []string{
	"start", "walk", "level", "flash-crowd", "caching", "broadcast", "hidden-terminals",
	"election", "two-networks", "clocks", "mutex", "snapshots", "two-phase-commit",
	"consensus", "planted-bug", "aodv", "epidemic",
}
