package trace

import (
	"math"
	"slices"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
)

// The taxis of San Francisco, Beijing and Rome.
var (
	cabspottingFormat = layoutFormat("cabspotting", traits{},
		&layout{columns: "lat,lon,_,time", width: 4, fits: fitsCabspotting, doubtful: farFrom(37.8, -122.4)})
	tDriveFormat = layoutFormat("tdrive", traits{},
		&layout{columns: "node,time,lon,lat", width: 4, fits: fitsTDrive, doubtful: farFrom(116.4, 39.9)})
	romeFormat = layoutFormat("rome", traits{},
		&layout{columns: "node,time,latlon", width: 3, fits: fitsRome, doubtful: farFrom(41.9, 12.5)})
)

// farFrom takes the degrees of a data set's city, in the order of its columns. Elsewhere that order is a guess.
func farFrom(first, second float64) func(rows [][]string) bool {
	inCity := func(row []string) bool {
		words := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(strings.Join(row, " ")))
		find := func(degrees float64) int {
			return slices.IndexFunc(words, func(word string) bool {
				return !isID(word) && math.Abs(tabular.Value(word)-degrees) < 2
			})
		}
		return find(first) >= 0 && find(first) < find(second)
	}
	return func(rows [][]string) bool { return !slices.ContainsFunc(rows, inCity) }
}

func fitsCabspotting(_ *head, rows [][]string) bool {
	return mostly(rows, func(row []string) bool {
		return onGlobe(row[1], row[0]) && !isID(row[0]) && (row[2] == "0" || row[2] == "1") &&
			tabular.IsUnixTime(tabular.Value(row[3]))
	})
}

func fitsTDrive(_ *head, rows [][]string) bool {
	return mostly(rows, func(row []string) bool {
		return isWhole(row[0]) && isDateAndTime(row[1]) && onGlobe(row[2], row[3])
	})
}

var wktPoint = input.Pattern(`(?i)^POINT\s*\(`)

func fitsRome(_ *head, rows [][]string) bool {
	return mostly(rows, func(row []string) bool { return isDateAndTime(row[1]) && wktPoint().MatchString(row[2]) })
}
