package trace

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

const mutants = 150

// seedsFor lists the files of the other tests that are read as a format; all of them for "".
func seedsFor(format string) (seeds []string) {
	for _, file := range sound {
		if (format == "" || file.format == format) && len(file.content) < 10_000 {
			seeds = append(seeds, file.content)
		}
	}
	for _, file := range contactFiles {
		if format == "" || file.format == format {
			seeds = append(seeds, file.content)
		}
	}
	names, _ := filepath.Glob("testdata/*.*") // the pattern is sound
	for _, name := range names {
		if trace, err := Read(name, Options{}); format == "" || err == nil && trace.Format() == format {
			seeds = append(seeds, testdata(filepath.Base(name)))
		}
	}
	for _, file := range faulty {
		if format == "" {
			seeds = append(seeds, file.content)
		}
	}
	return seeds
}

// fuzzReader demands, of any bytes, either a sound trace or a message about bad input.
func fuzzReader(f *testing.F, options Options) {
	for _, seed := range testenv.Mutants(seedsFor(options.Format), mutants) {
		f.Add([]byte(seed))
	}
	path := save(f, "trace", "")
	f.Fuzz(func(t *testing.T, content []byte) {
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		trace, err := Read(path, options)
		if err == nil {
			checkTracks(t, trace)
			checkContacts(t, trace)
		} else if !input.IsError(err) {
			t.Fatal(err)
		}
	})
}

func FuzzDetection(f *testing.F)    { fuzzReader(f, Options{}) }
func FuzzNS2(f *testing.F)          { fuzzReader(f, Options{Format: "ns2"}) }
func FuzzBonnMotion(f *testing.F)   { fuzzReader(f, Options{Format: "bonnmotion"}) }
func FuzzBonnMotion3D(f *testing.F) { fuzzReader(f, Options{Format: "bonnmotion3d"}) }
func FuzzONE(f *testing.F)          { fuzzReader(f, Options{Format: "one"}) }
func FuzzSUMO(f *testing.F)         { fuzzReader(f, Options{Format: "sumo"}) }
func FuzzGPX(f *testing.F)          { fuzzReader(f, Options{Format: "gpx"}) }
func FuzzCSV(f *testing.F)          { fuzzReader(f, Options{Format: "csv"}) }
func FuzzTable(f *testing.F)        { fuzzReader(f, Options{Format: "table"}) }
func FuzzNS3(f *testing.F)          { fuzzReader(f, Options{Format: "ns3"}) }
func FuzzConnections(f *testing.F)  { fuzzReader(f, Options{Format: "one-contacts"}) }
func FuzzContacts(f *testing.F)     { fuzzReader(f, Options{Format: "contacts"}) }
func FuzzPorto(f *testing.F)        { fuzzReader(f, Options{Format: "porto"}) }
func FuzzRome(f *testing.F)         { fuzzReader(f, Options{Format: "rome"}) }
func FuzzColumns(f *testing.F)      { fuzzReader(f, Options{Columns: "date,time,node,lat,lon"}) }

func FuzzCuts(f *testing.F) {
	fuzzReader(f, Options{From: "2", Until: "500", Box: "0,0,120,60", MaxNodes: 2, MaxSpeed: 30})
}
