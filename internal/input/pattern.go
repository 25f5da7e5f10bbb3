package input

import (
	"regexp"
	"sync"
)

// Pattern is a regular expression that is compiled when it is first used. Compiling all of the
// readers' at once would take a twelfth of a short run, which uses few of them.
func Pattern(syntax string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(syntax) })
}
