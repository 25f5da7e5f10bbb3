package viewer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// driver plays the page's part without a browser.
type driver struct {
	testing.TB
	*Tab
	setup  *setup
	points []point
}

func drive(t testing.TB, library *Library, beside string) *driver {
	d := &driver{TB: t, Tab: &Tab{library: library}}
	t.Cleanup(d.Close)
	d.do(request{Do: "open", Address: "beside=" + beside})
	return d
}

// try sends a request, and goes on until a jump has ended.
func (d *driver) try(r request) *answer {
	notice := ""
	for ; ; r = (request{Do: "continue"}) {
		a := d.answer(d.Context(), r)
		if a.Setup != nil {
			d.setup, d.points = a.Setup, nil
		}
		notice = cmp.Or(notice, a.Notice)
		a.Notice = notice
		if a.Frame == nil {
			return a
		}
		d.points = append(d.points, a.Frame.Points...)
		if !a.Frame.Seeking {
			return a
		}
	}
}

func (d *driver) do(r request) *frame {
	d.Helper()
	a := d.try(r)
	if a.Notice != "" {
		d.Fatalf("%+v: %s", r, a.Notice)
	}
	return a.Frame
}

func (d *driver) runTo(seconds float64) *frame {
	d.Helper()
	return d.do(request{Do: "goto", Value: fmt.Sprintf("%.9f", seconds)})
}

// values lists a line of the chart whose title starts so, over a stretch of time.
func (d *driver) values(title string, line int, from, to float64) (values []float64) {
	charts := d.sim.plot.charts
	c := charts[slices.IndexFunc(charts, func(c chart) bool { return strings.HasPrefix(c.Title, title) })]
	for _, p := range d.points {
		if p.Line == c.Lines[line].ID && p.Time >= from && p.Time <= to && p.Value.Defined() {
			values = append(values, float64(p.Value))
		}
	}
	return values
}

func (d *driver) knob(key string) string {
	d.Helper()
	return must(d.sim.knob(key))(d).Value
}
