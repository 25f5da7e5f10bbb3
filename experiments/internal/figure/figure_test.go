package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"

	"github.com/driftsim/driftsim/internal/testenv"
)

// texts parses an SVG strictly, and returns what it says.
func texts(svg []byte) (all []string, err error) {
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return all, nil
		} else if err != nil {
			return nil, err
		}
		if text, ok := token.(xml.CharData); ok {
			all = append(all, string(text))
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const label = `<script>"a" & $(b) χ²`
	f := Figure{Panels: []Panel{{Title: "bell\a 😀", Y: Axis{Label: "Delay (s)"}, Series: []Series{{Label: label, Y: []float64{-1, 2}}}}}}
	svg, err := f.SVG()
	if err != nil {
		t.Fatal(err)
	}
	if said, err := texts(svg); err != nil || !slices.Contains(said, label) {
		t.Errorf("the SVG says %q, error %v", said, err)
	}
	pdf, err := f.PDF()
	if again, _ := f.PDF(); err != nil || !bytes.Equal(pdf, again) {
		t.Fatalf("two PDFs of one figure differ, error %v", err)
	}
	command := exec.Command(testenv.Program(t, "pdftotext"), "-", "-")
	command.Stdin = bytes.NewReader(pdf)
	out, err := command.Output()
	for _, want := range []string{label, "Delay (s)", "−1"} {
		if err != nil || !strings.Contains(string(out), want) {
			t.Errorf("the PDF says %q, not %q; error %v", out, want, err)
		}
	}
}

func anyFigure(t *rapid.T) Figure {
	value := rapid.OneOf(rapid.Float64Range(-1e9, 1e9), rapid.SampledFrom([]float64{0, 1, 1e-300, math.NaN(), math.Inf(1)}))
	values := rapid.SliceOfN(value, 0, 5)
	axis := rapid.Custom(func(t *rapid.T) Axis {
		return Axis{Label: rapid.String().Draw(t, "label"), Log: rapid.Bool().Draw(t, "log"), Include: rapid.SliceOfN(rapid.Just(0.0), 0, 1).Draw(t, "include")}
	})
	series := rapid.Custom(func(t *rapid.T) Series {
		return Series{
			Label: rapid.String().Draw(t, "label"), Kind: Kind(rapid.IntRange(0, int(Caps)).Draw(t, "kind")),
			X: values.Draw(t, "x"), Y: values.Draw(t, "y"), Low: values.Draw(t, "low"), High: values.Draw(t, "high"),
		}
	})
	panel := rapid.Custom(func(t *rapid.T) Panel {
		return Panel{
			X: axis.Draw(t, "x"), Y: axis.Draw(t, "y"), Series: rapid.SliceOfN(series, 0, 4).Draw(t, "series"),
			Rules: []Rule{{At: value.Draw(t, "rule"), Vertical: rapid.Bool().Draw(t, "vertical")}},
		}
	})
	return Figure{Panels: rapid.SliceOfN(panel, 0, 4).Draw(t, "panels"), SharedY: rapid.Bool().Draw(t, "shared")}
}

func TestAnyDataGiveAWellFormedFigure(t *testing.T) {
	testenv.Check(t, func(t *rapid.T) {
		f := anyFigure(t)
		svg, err := f.SVG()
		if _, parseErr := texts(svg); err != nil || parseErr != nil || bytes.Contains(svg, []byte("NaN,")) || bytes.Contains(svg, []byte(",NaN")) {
			t.Fatalf("errors %v and %v in\n%s", err, parseErr, svg)
		}
	})
}

func TestBarsAreToScaleAndBelowTheLegend(t *testing.T) {
	f := Figure{Panels: []Panel{{X: Axis{Categories: []string{"a", "b"}}, Series: []Series{{Label: "only", Kind: Bars, Y: []float64{10, 40}}}}}}
	var canvas recorder.Canvas
	f.layout().draw(&canvas)
	var bottoms, tops []vg.Length
	for _, action := range canvas.Actions {
		if fill, ok := action.(*recorder.Fill); ok {
			bottoms, tops = append(bottoms, fill.Path[0].Pos.Y), append(tops, fill.Path[2].Pos.Y)
		}
	}
	const key, short, tall = 1, 2, 3 // after the background
	if ratio := (tops[tall] - bottoms[tall]) / (tops[short] - bottoms[short]); math.Abs(float64(ratio)-4) > 1e-9 || tops[tall] >= bottoms[key] {
		t.Errorf("rectangles from %v to %v", bottoms, tops)
	}
}

func TestTicksAreRound(t *testing.T) {
	var got []string
	for _, tick := range labelled(linearTicks(-0.12, 0.33, 5, false)) {
		got = append(got, tick.Label)
	}
	if want := []string{"−0.1", "0", "0.1", "0.2", "0.3"}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestCDF(t *testing.T) {
	if s := CDF("", []float64{1, 1, 2, 5}); !slices.Equal(s.X, []float64{1, 1, 2, 5}) || !slices.Equal(s.Y, []float64{0, 0.5, 0.75, 1}) {
		t.Errorf("got %v and %v", s.X, s.Y)
	}
}

func TestALogarithmicAxisIsAsLongAsALinearOne(t *testing.T) {
	size := func(log bool) vg.Point {
		axis := Axis{Label: "A label that is nearly as long as its axis", Log: log}
		values := []float64{1, 1000}
		f := Figure{Panels: []Panel{{Title: "title", X: axis, Y: axis, Series: []Series{{X: values, Y: values}}}}}
		tile := draw.NewCanvas(&recorder.Canvas{}, 250, 175)
		return f.layout().plot(&f.Panels[0], tile).DataCanvas(tile).Size()
	}
	if log, linear := size(true), size(false); log.X < 0.95*linear.X || log.Y < 0.95*linear.Y {
		t.Errorf("the data have %v, and on linear axes %v", log, linear)
	}
}
