package facility

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
)

const (
	// Site 1 holds 10 of the client's 15, at 2 each; site 2 takes the rest, at 4 each.
	splitDemand = "2 1\n10 100.\n10 50\n15\n30 60\n"
	// A path whose first edge is listed twice.
	pathGraph = "3 3 1\n1 2 1\n2 3 4\n2 1 7\n"
)

func TestReadsBothFormats(t *testing.T) {
	for _, c := range []struct {
		name, text, format string
		capacity, cost     float64
		open               []int32
	}{
		{"split demand", splitDemand, Warehouses, 0, 190, []int32{0, 1}},
		{"one line", strings.ReplaceAll(splitDemand, "\n", "\t"), Warehouses, 0, 190, []int32{0, 1}},
		{"three on the first line", "2 1 10\n100 10 50 15 30 60", Warehouses, 0, 190, []int32{0, 1}},
		{"comments", "# two sites\n" + splitDemand + "# end", Warehouses, 0, 190, []int32{0, 1}},
		{"capacity replaced", splitDemand, Warehouses, math.Inf(1), 110, []int32{1}},
		{"capacity left open", strings.ReplaceAll(splitDemand, "10 ", "capacity "), Warehouses, 10, 190, []int32{0, 1}},
		{"last edge holds", pathGraph, PMedian, 0, 11, []int32{1}},
		{"six numbers as warehouses", "1 1\n1 1\n1 1", Warehouses, 0, 2, []int32{0}},
		{"six numbers as medians", "1 1 1\n1 1 1", PMedian, 0, 0, []int32{0}},
	} {
		instance, err := parse("f", c.text, c.capacity)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if s := solveFully(instance.Problem); instance.Format != c.format || !near(s.Cost, c.cost) ||
			!slices.Equal(s.Open, c.open) {
			t.Errorf("%s: a %s problem that costs %v with %v", c.name, instance.Format, s.Cost, s.Open)
		}
	}
}

var badFiles = map[string]string{
	" \n":                          "f: the file is empty",
	"\nnode,x,y\n":                 "f:2: not an OR-Library file",
	"2 1\n10 100\n10 50\n15\n30":   "f:5: the file ends before a cost of client 1",
	"2 1\n10 100\n10 x\n15\n30 60": `f:3: the opening cost of site 2: "x" is not a number`,
	"1 1\n10 -1\n5 1":              "f:2: the opening cost of site 1 is \"-1\"",
	"1 1\n10 1\n5 NaN":             "f:3: a cost of client 1: \"NaN\" is not a finite number",
	"1 1\n10 1\n0 1":               "f:3: the demand of client 1 must be at least",
	"1 1\n10 1\n11 1":              "f: the clients need 11 but all sites together hold 10",
	"1 1\ncapacity 1\n11 1":        "f:2: this file leaves the capacity to you",
	"0 1\n":                        "f:1: the number of sites is 0",
	"100000 100000\n":              "f:1: 100000 sites by 100000 clients is above the limit",
	splitDemand + "7":              `f:6: "7" comes after the end`,
	"2 1 3\n1 2 1":                 "f:1: the number of medians is 3",
	"2 1 1\n0 1 1":                 "f:2: the first vertex of edge 1 is 0",
	"2 1 1\n1 1.5 1":               "f:2: the second vertex of edge 1 is 1.5",
	"3 1 1\n1 2 1":                 "f: only 2 of the 3 vertices can be reached",
	"3 2 1\n1 2 1\n2 3":            "f:3: the file ends before the cost of edge 2",
}

func TestNamesWhatIsWrong(t *testing.T) {
	for text, want := range badFiles {
		if _, err := parse("f", text, 0); !input.IsError(err) || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

// FuzzParse demands that any file is refused as bad input, or solved with everyone served.
func FuzzParse(f *testing.F) {
	f.Add(splitDemand)
	f.Add(pathGraph)
	f.Add("3 3\n4.5 9\n3 1e9\n7 0.1\n2.5 1 2 3\n0.001 9 8 7\n6 4 4 1e12\n")
	for text := range badFiles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		instance, err := parse("f", text, 0)
		if err != nil {
			if !input.IsError(err) {
				t.Fatal(err)
			}
			return
		}
		s := Solve(t.Context(), instance.Problem, Options{Work: 100_000})
		if len(s.Open) == 0 || s.Unserved > 1e-9*slices.Max(instance.Demand) || !(s.Bound <= s.Cost) ||
			math.IsInf(s.Cost, 0) {
			t.Fatalf("%+v", s)
		}
	})
}
