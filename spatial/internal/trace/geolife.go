package trace

import "strings"

var geoLifeFormat = format{
	name: "geolife", layout: geoLifeLayout,
	evidence: func(h *head) strength { return max(certain.when(isGeoLife(h.text)), geoLifeLayout.evidence(h)) },
	read:     func(in *source, out *builder) error { return readRecording(in, out, geoLifeLayout.read) },
}

var geoLifeLayout = &layout{columns: "lat,lon,_,_,_,date,time", width: 7, fits: fitsGeoLife}

func fitsGeoLife(_ *head, rows [][]string) bool {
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

// readRecording reads the rows below GeoLife's title, if the file has one. A file is one outing, after
// which its node is absent.
func readRecording(in *source, out *builder, readRows func(*source, *builder) error) error {
	titled := isGeoLife(in.text.Head())
	for passed := 0; titled && passed < geoLifeLines && in.text.Next(); {
		if strings.Trim(in.text.Line(), " \t,;") != "" {
			passed++
		}
	}
	err := readRows(in, out)
	for _, n := range out.nodes {
		if len(n.samples) > 0 {
			n.sort()
			n.samples[len(n.samples)-1].leaves = true
		}
	}
	return err
}
