package trace

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/input/tabular"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// layout is a published table that has no header.
type layout struct {
	format, columns string
	// width is the number of cells in a row; 0 if that varies.
	width int
	// fits looks for evidence in the first rows, which all have the columns.
	fits func(r *reader, rows [][]string) bool
	// home is where the data set was recorded. Elsewhere the order of the degrees is a guess.
	home motion.Point
}

var layouts = []layout{
	{formatHaggle, "a,b,start,end", 0, fitsHaggle, motion.Point{}},
	{formatSocioPatterns, "time,a,b", 0, fitsSocioPatterns, motion.Point{}},
	{formatCabspotting, "lat,lon,_,time", 4, fitsCabspotting, motion.Point{X: -122.4, Y: 37.8}},
	{formatTDrive, "node,time,lon,lat", 4, fitsTDrive, motion.Point{X: 116.4, Y: 39.9}},
	{formatRome, "node,time,latlon", 3, fitsRome, motion.Point{X: 12.5, Y: 41.9}},
	{formatWalker, "time,x,y", 3, fitsWalker, motion.Point{}},
	{formatGeoLife, "lat,lon,_,_,_,date,time", 7, fitsGeoLife, motion.Point{}},
}

func (l layout) names() []string { return strings.Split(l.columns, ",") }

func layoutOf(format string) *layout {
	if i := slices.IndexFunc(layouts, func(l layout) bool { return l.format == format }); i >= 0 {
		return &layouts[i]
	}
	return nil
}

// noteGuess says how the columns were taken, where rows of that shape could mean something else.
func (r *reader) noteGuess(l layout, rows [][]string) {
	atHome := func(row []string) bool {
		words := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(strings.Join(row, " ")))
		longitude := slices.IndexFunc(words, func(word string) bool {
			return !isID(word) && math.Abs(value(word)-l.home.X) < 2
		})
		latitude := slices.IndexFunc(words, func(word string) bool {
			return !isID(word) && math.Abs(value(word)-l.home.Y) < 2
		})
		return min(longitude, latitude) >= 0 && longitude < latitude == (l.format == formatTDrive)
	}
	if l.format == formatWalker || l.home != (motion.Point{}) && !slices.ContainsFunc(rows, atHome) {
		r.notef("read as %s, with the columns %s; if they hold something else, name them with mobility.columns",
			l.format, l.columns)
	}
}

func describeLayouts(some []layout) string {
	var each []string
	for _, l := range some {
		each = append(each, l.format+" ("+l.columns+")")
	}
	return strings.Join(each, " or ")
}

func (r *reader) fittingLayouts(sample tabular.Sample) (fitting []layout) {
	rows := slices.DeleteFunc(slices.Clone(sample.Rows), func(row []string) bool { return len(row) < sample.Width })
	// A header whose names we do not know is evidence against a layout as common as three numbers.
	vague := sample.Headed() && sample.Width == 3
	for _, l := range layouts {
		shaped := sample.Width == l.width || l.width == 0 && sample.Width >= len(l.names())
		if shaped && 2*len(rows) > len(sample.Rows) && (!vague || l.format == formatRome) && l.fits(r, rows) {
			fitting = append(fitting, l)
		}
	}
	return fitting
}

// readLayout reads a table of a published layout.
func (r *reader) readLayout(l *layout) error {
	sample := tabular.SampleTable(r.text.Head())
	if sample.Rows == nil && r.inFolder {
		return nil
	}
	if l.width > 0 && sample.Width > l.width {
		return r.errorAt(sample.LineNumber(), "the rows have %d cells, but %s has %d; "+
			"name the columns with mobility.columns", sample.Width, l.format, l.width)
	}
	header, err := r.headerFromLeft(sample, l.names(), "mobility.format = "+l.format)
	if err != nil {
		return err
	}
	return r.readRows(header)
}

// mostly holds if a test does for most rows: real files have some bad ones.
func mostly(rows [][]string, test func(row []string) bool) bool {
	passed := 0
	for _, row := range rows {
		if test(row) {
			passed++
		}
	}
	return 4*passed >= 3*len(rows) && passed > 0
}

// value is NaN for anything but a number. A comma is taken for a decimal mark.
func value(cell string) float64 {
	number, err := strconv.ParseFloat(strings.Replace(strings.Replace(cell, ",", ".", 1), "−", "-", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return number
}

func isWhole(number float64) bool {
	return number >= 0 && number == math.Trunc(number) && !math.IsInf(number, 0)
}

func isID(cell string) bool { return cell != "" && strings.Trim(cell, "0123456789") == "" }

func isUnixTime(number float64) bool { return number > earliestUnixTime && number < maxClock }

func isDateAndTime(cell string) bool {
	_, err := input.ParseDate(cell)
	return err == nil && strings.Contains(cell, ":")
}

// onGlobe also holds for a missing fix.
func onGlobe(longitude, latitude string) bool {
	return isMissing(longitude) || isMissing(latitude) ||
		math.Abs(value(longitude)) <= 180 && math.Abs(value(latitude)) <= 90
}

// fitsHaggle checks the last two of the six columns, which count a pair's sightings and give the
// time since the one before. In an excerpt, the one before may be missing.
func fitsHaggle(_ *reader, rows [][]string) bool {
	type sighting struct{ number, end float64 }
	latest := map[[2]string]sighting{}
	confirmed := 0
	plausible := mostly(rows, func(row []string) bool {
		if len(row) != 6 || !isWhole(value(row[0])) || !isWhole(value(row[1])) {
			return false
		}
		start, end, number, gap := value(row[2]), value(row[3]), value(row[4]), value(row[5])
		before, met := latest[[2]string(row)]
		latest[[2]string(row)] = sighting{number, end}
		agrees := number == 1 && gap == 0 || met && (number == before.number+1 || gap == start-before.end)
		if agrees {
			confirmed++
		}
		return start <= end && isWhole(number) && gap >= 0 && (agrees || number > 1 && gap > 0 && gap <= start)
	})
	return plausible && 4*confirmed >= len(rows)
}

// fitsSocioPatterns holds for two different ids at times on a grid of 20 s, with no measurements beside them.
func fitsSocioPatterns(_ *reader, rows [][]string) bool {
	var times []time.Duration
	for _, row := range rows {
		t := value(row[0])
		// Whole numbers with a point are more likely coordinates, unless labels follow them.
		paired := isID(row[1]) && isID(row[2]) || len(row) > 3 && isWhole(value(row[1])) && isWhole(value(row[2]))
		if !isWhole(t) || t > maxClock || !paired {
			return false
		}
		times = append(times, input.Seconds(t))
	}
	labelled := mostly(rows, func(row []string) bool { return !slices.ContainsFunc(row[3:], isNumber) })
	distinct := mostly(rows, func(row []string) bool { return row[1] != row[2] })
	return labelled && distinct && slices.Max(times) > 0 && usualStep(times) == badgeStep
}

func fitsCabspotting(_ *reader, rows [][]string) bool {
	return mostly(rows, func(row []string) bool {
		return onGlobe(row[1], row[0]) && !isID(row[0]) && (row[2] == "0" || row[2] == "1") && isUnixTime(value(row[3]))
	})
}

func fitsTDrive(_ *reader, rows [][]string) bool {
	return mostly(rows, func(row []string) bool {
		return isWhole(value(row[0])) && isDateAndTime(row[1]) && onGlobe(row[2], row[3])
	})
}

var wktPoint = regexp.MustCompile(`(?i)^POINT\s*\(`)

func fitsRome(_ *reader, rows [][]string) bool {
	return mostly(rows, func(row []string) bool { return isDateAndTime(row[1]) && wktPoint.MatchString(row[2]) })
}

// fitsWalker holds for three numbers of which the first rises as a clock does. Whole numbers that
// rise by one, or unevenly, may as well name fixed nodes, unless each file is known to be a node.
func fitsWalker(r *reader, rows [][]string) bool {
	if len(rows) < 2 && !r.inFolder || !mostly(rows, func(row []string) bool {
		return (isNumber(row[1]) || isMissing(row[1])) && (isNumber(row[2]) || isMissing(row[2]))
	}) {
		return false
	}
	steps := map[float64]int{}
	for i, row := range rows[1:] {
		step := value(row[0]) - value(rows[i][0])
		if math.IsNaN(step) || step <= 0 {
			return false
		}
		steps[step]++
	}
	if len(steps) > 1 && fitsSocioPatterns(r, rows) { // a walker's clock skips no step
		return false
	}
	for step, times := range steps {
		if 2*times >= len(rows) && step != 1 {
			return true
		}
	}
	return r.inFolder || !mostly(rows, func(row []string) bool {
		return isWhole(value(row[0])) && !isUnixTime(value(row[0]))
	})
}

func fitsGeoLife(_ *reader, rows [][]string) bool {
	return mostly(rows, func(row []string) bool {
		return onGlobe(row[1], row[0]) && row[2] == "0" && isDateAndTime(row[5]+" "+row[6])
	})
}

// geoLifeLines is the number of lines above a GeoLife file's fixes. One of them looks like data.
const geoLifeLines = 6

func isGeoLife(head string) bool {
	const title = "geolife trajectory"
	return strings.EqualFold(head[:min(len(head), len(title))], title)
}

// skipGeoLifeTitle passes the lines above a GeoLife file's fixes, if the file is one.
func (r *reader) skipGeoLifeTitle() (skipped bool) {
	if !isGeoLife(r.text.Head()) {
		return false
	}
	for passed := 0; passed < geoLifeLines && r.text.Next(); {
		if strings.Trim(r.text.Line(), " \t,;") != "" {
			passed++
		}
	}
	return true
}
