package figure

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/plot/vg"
)

func TestLimitsFixEitherEnd(t *testing.T) {
	free := math.NaN()
	for limits, want := range map[[2]float64][2]float64{{3, 4}: {3, 4}, {0, free}: {0, 8}, {free, 5}: {2, 5}, {free, 20}: {2, 20}} {
		a := &Axis{Limits: &limits, Include: []float64{2, 8}}
		if low, high := newExtent(a).span(a, 0); low != want[0] || high != want[1] {
			t.Errorf("the limits %v give %g to %g", limits, low, high)
		}
	}
}

func TestTicksThatWouldTouchLoseTheirLabels(t *testing.T) {
	var labels []string
	for _, tick := range spacedLabels(labelled([]float64{10, 11, 50, 100}), func(value float64) float64 { return value / 100 }, 200) {
		labels = append(labels, tick.Label)
	}
	if !slices.Equal(labels, []string{"", "11", "50", "100"}) {
		t.Errorf("got %q", labels)
	}
}

func TestAHeatMapPrintsItsValuesAndSurvivesUndefinedOnes(t *testing.T) {
	tiles := Axis{Categories: []string{"p", "q"}}
	f := Figure{Colours: &Axis{Label: "Heat", Log: true}, Panels: []Panel{{X: tiles, Y: tiles, Spots: []Spot{
		{0, 0, 1.234}, {1, 0, math.NaN()}, {0, 1, -1}, {1, 1, 567},
	}}}}
	svg, err := f.SVG()
	if err != nil {
		t.Fatal(err)
	}
	if said, err := texts(svg); err != nil || !slices.Contains(said, "1.23") || !slices.Contains(said, "567") || slices.Contains(said, "NaN") {
		t.Errorf("it says %q, error %v", said, err)
	}
}

func TestMarkersStandApartAndABoundSpansThem(t *testing.T) {
	for _, kind := range []Kind{Marked, Markers} {
		p := &painter{Panel: &Panel{Dodge: true, Series: []Series{{Kind: kind}, {Kind: kind}, {Kind: Line, Bounds: true}}}}
		p.canvas.Max.X = 200
		left, right := p.dodge(0), p.dodge(1)
		want := []vg.Point{{X: 50 + left, Y: 7}, {X: 50 + right, Y: 7}}
		if got := p.levelled([]vg.Point{{X: 50, Y: 7}}); right-left < 3 || !slices.Equal(got, want) {
			t.Errorf("kind %d is shifted by %v and %v, under %v", kind, left, right, got)
		}
	}
}
