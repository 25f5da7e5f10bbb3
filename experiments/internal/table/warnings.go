package table

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// runWarnings gathers the warnings of a sweep's runs. Those that differ only in their figures are
// one, so that none crowds out the others.
type runWarnings []*runWarning

type runWarning struct {
	text, words string // of the first run that has it; words lacks the figures
	runs        int
	points      []int // the first few, and one more
	varies      bool
}

const (
	mostWarnings     = 20
	mostPointsListed = 8
)

var figures = regexp.MustCompile(`[0-9][0-9.]*`)

// add notes a warning of a run at a point, which counts from 1. Points come in order.
func (all *runWarnings) add(text string, point int) {
	words := figures.ReplaceAllString(text, "")
	i := slices.IndexFunc(*all, func(w *runWarning) bool { return w.words == words })
	if i < 0 {
		if len(*all) == mostWarnings {
			return
		}
		i = len(*all)
		*all = append(*all, &runWarning{text: text, words: words})
	}
	w := (*all)[i]
	w.runs++
	w.varies = w.varies || text != w.text
	if len(w.points) <= mostPointsListed && !slices.Contains(w.points, point) {
		w.points = append(w.points, point)
	}
}

// describe says which of a sweep's finished runs have the warning.
func (w *runWarning) describe(finished int) string {
	where := fmt.Sprintf("in %d of %d runs", w.runs, finished)
	if w.runs < finished {
		where += ", at " + pointList(w.points) + " of summary.csv"
	}
	if w.varies {
		where += "; the figures are the first one's"
	}
	return w.text + " (" + where + ")"
}

func pointList(points []int) string {
	if len(points) == 1 {
		return "point " + strconv.Itoa(points[0])
	}
	var numbers []string
	for _, point := range points[:min(len(points), mostPointsListed)] {
		numbers = append(numbers, strconv.Itoa(point))
	}
	if len(points) > mostPointsListed {
		return "points " + strings.Join(numbers, ", ") + " and others"
	}
	return "points " + strings.Join(numbers, ", ")
}
