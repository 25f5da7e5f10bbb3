package workload

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// requestFormats are the logs that have no header. The first whose evidence holds is taken.
var requestFormats = []format[Request]{
	{name: "MovieLens 1M", evidence: startsLike(movieLensLine), read: readMovieLens},
	{name: "the Common Log Format", evidence: startsLike(commonLogLine), read: readCommonLog},
	{name: "a list of items", evidence: listsItems, columns: "item", read: readItems},
	{name: "MovieLens or other ratings", evidence: rowsFit(4, fitsMovieLens), columns: "node,item,_,time"},
	{name: "Twitter's cache trace", evidence: rowsFit(7, fitsTwitter), columns: "time,item,_,size,node,reads"},
	{name: "MSR Cambridge's block trace", evidence: rowsFit(7, fitsBlockTrace), columns: "time,_,_,reads,item,size"},
	{name: "a cache simulator's log", evidence: rowsFit(3, fitsCacheLog), columns: "time,item,size"},
}

// rowsFit is the evidence of a table of some width that has no header, not even in a comment.
func rowsFit(width int, fits func(rows [][]string) bool) func(string) bool {
	return func(head string) bool {
		_, headed := new(requestFields).columns().findHeader(head)
		sample := tabular.SampleTable(head)
		rows := slices.DeleteFunc(sample.Rows, func(row []string) bool { return len(row) != width })
		return !headed && !sample.Headed() && sample.Width == width && len(rows) > 0 && fits(rows)
	}
}

func isWhole(cell string) bool { return tabular.IsWhole(tabular.Value(cell)) }

func fitsMovieLens(rows [][]string) bool {
	return !slices.ContainsFunc(rows, func(row []string) bool {
		rating := tabular.Value(row[2])
		return !(rating > 0 && rating <= 5) || !tabular.IsUnixTime(tabular.Value(row[3]))
	})
}

func fitsBlockTrace(rows [][]string) bool {
	return !slices.ContainsFunc(rows, func(row []string) bool {
		return !isWhole(row[0]) || row[3] != "Read" && row[3] != "Write" || !isWhole(row[4]) || !isWhole(row[5])
	})
}

func fitsTwitter(rows [][]string) bool {
	operations := strings.Fields("get gets set add replace cas append prepend delete incr decr")
	return !slices.ContainsFunc(rows, func(row []string) bool {
		return !isWhole(row[0]) || !isWhole(row[3]) || !slices.Contains(operations, row[5])
	})
}

// fitsCacheLog tells time, item and size from time, node and item: an item comes back with the same size.
func fitsCacheLog(rows [][]string) bool {
	sizes, same, changed := map[string]string{}, 0, 0
	for i, row := range rows {
		if !tabular.IsNumber(row[0]) || !isWhole(row[2]) || i > 0 && tabular.Value(row[0]) < tabular.Value(rows[i-1][0]) {
			return false
		}
		if before, seen := sizes[row[1]]; seen && before == row[2] {
			same++
		} else if seen {
			changed++
		}
		sizes[row[1]] = row[2]
	}
	const smallestUsualSize = 16
	large := slices.ContainsFunc(rows, func(row []string) bool { return tabular.Value(row[2]) >= smallestUsualSize })
	return large && same > 10*changed
}

// firstLines yields the lines of a head that are neither empty nor comments.
func firstLines(head string) (lines []string) {
	for line := range strings.Lines(head) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' && len(lines) < 100 {
			lines = append(lines, line)
		}
	}
	return lines
}

func startsLike(syntax func() *regexp.Regexp) func(string) bool {
	return func(head string) bool { return slices.ContainsFunc(firstLines(head), syntax().MatchString) }
}

// readLines reads a log that has a request on each line. The function is false for a line that is to be left out.
func (p *pass) readLines(emit func(Request) error, parse func(line string) (Request, bool, error)) error {
	p.Foreign = true
	for p.text.Next() {
		line := strings.TrimSpace(p.text.Line())
		if line == "" || line[0] == '#' {
			continue
		}
		r, wanted, err := parse(line)
		if err != nil {
			return p.text.Errorf("%v", err)
		}
		if r.Line = p.text.LineNumber(); wanted {
			if err := emit(r); err != nil {
				return err
			}
		}
	}
	return nil
}

var movieLensLine = input.Pattern(`^(\d+)::(\d+)::[\d.]+::(\d{9,10})$`)

func readMovieLens(p *pass, emit func(Request) error) error {
	return p.readLines(emit, func(line string) (Request, bool, error) {
		part := movieLensLine().FindStringSubmatch(line)
		if part == nil {
			return Request{}, false, errors.New("this is no rating; MovieLens writes user::movie::rating::time")
		}
		at, err := input.ClockTime(tabular.Value(part[3]))
		return Request{At: at, Node: part[1], Item: part[2], Bytes: -1}, true, err
	})
}

var commonLogLine = input.Pattern(`^(\S+) \S+ \S+ \[([^\]]+)\] "(\S+) ([^\s"]+).*?" (\d{3}) (\d{1,11}|-)(\s|$)`)

// readCommonLog takes what a web server was asked for with GET, and had.
func readCommonLog(p *pass, emit func(Request) error) error {
	p.Span.Dated = true
	others := 0
	err := p.readLines(emit, func(line string) (Request, bool, error) {
		part := commonLogLine().FindStringSubmatch(line)
		if part == nil || part[3] != "GET" || part[5][0] != '2' && part[5] != "304" {
			others++
			return Request{}, false, nil
		}
		at, err := time.Parse("02/Jan/2006:15:04:05 -0700", part[2])
		if err != nil || at.Year() < 1970 || at.Year() > 2100 {
			return Request{}, false, fmt.Errorf("%s is no time; write it as in 01/Jul/1995:00:00:01 -0400",
				input.Quote(part[2]))
		}
		size, _ := strconv.ParseInt(part[6], 10, 64) // A dash is no bytes.
		return Request{At: time.Duration(at.UnixNano()), Node: part[1], Item: part[4], Bytes: size}, true, nil
	})
	if others > 0 {
		p.notef("left out %s with no successful GET", input.Count(others, "line"))
	}
	return err
}

func isOneWord(line string) bool { return !strings.ContainsAny(line, " \t,;|") }

// listsItems holds for several lines of one word each.
func listsItems(head string) bool {
	lines := firstLines(head)
	return len(lines) > 1 && !slices.ContainsFunc(lines, func(line string) bool { return !isOneWord(line) })
}

func readItems(p *pass, emit func(Request) error) error {
	p.noteGap()
	lines := firstLines(p.text.Head())
	isName := func(line string) bool { return !tabular.IsNumber(strings.Trim(line, `"`)) }
	heading := tabular.NewColumn(itemNames, nil).Match(lines[0])
	if !heading && isName(lines[0]) && !slices.ContainsFunc(lines[1:], isName) {
		heading = true
		p.notef("%s is taken as a heading, since the items below it are numbers", input.Quote(lines[0]))
	}
	return p.readLines(emit, func(line string) (Request, bool, error) {
		if !isOneWord(line) {
			return Request{}, false, errors.New("the lines above have one item each, and this has more; correct it")
		}
		item := input.Label(strings.Trim(line, `"`))
		return Request{At: p.nextTime(), Item: item, Bytes: -1}, item != "" && (!heading || line != lines[0]), nil
	})
}
