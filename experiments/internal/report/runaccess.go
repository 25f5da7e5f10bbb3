package report

import (
	"maps"
	"slices"
	"strconv"
)

func (r runReport) addAir() {
	air := r.Metrics.Air
	if len(air) == 0 {
		return
	}
	t := Table{
		Caption: "Messages given to the channel. Every hop and relay counts; cancelled relays and the MAC's " +
			"retries do not.",
		Header: []string{"Kind", "Messages", "Bytes"},
	}
	for _, kind := range slices.Sorted(maps.Keys(air)) {
		t.Rows = append(t.Rows, Cells(kind, strconv.FormatInt(air[kind].Count, 10), size(float64(air[kind].Bytes))))
	}
	r.page.Heading("On the air")
	r.page.Table(t)
}
