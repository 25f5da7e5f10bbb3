package trace

import (
	"cmp"
	"path/filepath"
	"slices"

	"github.com/driftsim/driftsim/internal/input/tabular"
)

// imoteFormat is the Cambridge set of Haggle, which has a file for each device: whom it saw, from when and until when.
var imoteFormat = format{
	name: "imote", traits: traits{links: true, sightings: true}, layout: imoteLayout, read: imoteLayout.read,
	evidence: func(h *head) strength {
		// A walker's x and y are never Unix times, so those settle the doubt between the two.
		found := imoteLayout.evidence(h)
		return max(found, hinted.when(found == fitting && tabular.IsUnixTime(tabular.Value(h.table().Rows[0][1]))))
	},
}

var imoteLayout = &layout{columns: "b,start,end", width: 3, fits: fitsImote}

func fitsImote(h *head, rows [][]string) bool {
	dated := mostly(rows, func(row []string) bool { return tabular.IsUnixTime(tabular.Value(row[1])) })
	rising := slices.IsSortedFunc(rows, func(a, b []string) int {
		return cmp.Compare(tabular.Value(a[0]), tabular.Value(b[0]))
	})
	device := isID(stem(filepath.Base(h.path)))
	return (dated && (device || h.inFolder) || device && h.inFolder && !rising) && mostly(rows, func(row []string) bool {
		return isID(row[0]) && tabular.Value(row[1]) <= tabular.Value(row[2])
	})
}
