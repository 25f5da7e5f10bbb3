package trace

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/random"
)

// BenchmarkTraceScaling reads a 20 MB and a 200 MB trace in each format. Linear growth gives ratios
// of 10: for time, for the memory that the trace keeps, and for all that reading allocates.
func BenchmarkTraceScaling(b *testing.B) {
	for _, format := range []string{"ns2", "bonnmotion", "one", "sumo", "gpx", "csv"} {
		b.Run(format, func(b *testing.B) {
			smallFile, largeFile := writeLargeTrace(b, format, 20e6), writeLargeTrace(b, format, 200e6)
			var small, large readingCost
			for b.Loop() {
				small.add(b, smallFile)
				large.add(b, largeFile)
			}
			b.ReportMetric(large.seconds/small.seconds, "time-ratio")
			b.ReportMetric(large.kept/small.kept, "memory-ratio")
			b.ReportMetric(large.allocated/small.allocated, "allocation-ratio")
			b.ReportMetric(200*float64(b.N)/large.seconds, "MB/s")
			b.ReportMetric(large.kept/1e6/float64(b.N), "MB-kept")
		})
	}
}

type readingCost struct{ seconds, kept, allocated float64 }

func (c *readingCost) add(b *testing.B, path string) {
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	start := time.Now()
	trace, err := Read(path, Options{})
	if err != nil {
		b.Fatal(err)
	}
	c.seconds += time.Since(start).Seconds()
	runtime.GC()
	runtime.ReadMemStats(&after)
	runtime.KeepAlive(trace)
	c.kept += float64(after.HeapAlloc) - float64(before.HeapAlloc)
	c.allocated += float64(after.TotalAlloc - before.TotalAlloc)
}

// writeLargeTrace adds nodes of 1000 samples each, or steps of 1000 nodes, up to a size.
func writeLargeTrace(b *testing.B, format string, size int) string {
	layout := map[string]struct{ head, open, sample, close, tail string }{
		"ns2":        {"", "$node_(%[1]d) set X_ 1\n$node_(%[1]d) set Y_ 1\n", "$ns_ at %[2]d \"$node_(%[1]d) setdest %.6[3]f %.6[4]f 1.5\"\n", "", ""},
		"bonnmotion": {"", "", "%[2]d %.6[3]f %.6[4]f ", "\n", ""},
		"one":        {"0 100000 0 80 0 80\n", "", "%[1]d %[2]d %.6[3]f %.6[4]f\n", "", ""},
		"csv":        {"time,node,x,y\n", "", "%[1]d,%[2]d,%.6[3]f,%.6[4]f\n", "", ""},
		"sumo":       {"<fcd-export>\n", "<timestep time=\"%d\">\n", "<vehicle id=\"car%[2]d\" x=\"%.2[3]f\" y=\"%.2[4]f\" speed=\"9.5\" lane=\"e1_0\"/>\n", "</timestep>\n", "</fcd-export>\n"},
		"gpx":        {"<gpx>\n", "<trk><name>%d</name><trkseg>\n", "<trkpt lat=\"%.6[3]f\" lon=\"%.6[4]f\"><time>2024-01-01T00:00:00.%03[2]dZ</time></trkpt>\n", "</trkseg></trk>\n", "</gpx>\n"},
	}[format]
	path := filepath.Join(b.TempDir(), "trace")
	file, err := os.Create(path)
	if err != nil {
		b.Fatal(err)
	}
	defer file.Close()
	out, stream := bufio.NewWriter(file), random.NewStream(1, random.Mobility, 0)
	written, _ := out.WriteString(layout.head)
	for block := 0; written < size; block++ {
		if layout.open != "" {
			fmt.Fprintf(out, layout.open, block)
		}
		for i := range 1000 {
			n, _ := fmt.Fprintf(out, layout.sample, block, i, 80*stream.Float64(), 80*stream.Float64())
			written += n
		}
		fmt.Fprint(out, layout.close)
	}
	fmt.Fprint(out, layout.tail)
	if err := out.Flush(); err != nil {
		b.Fatal(err)
	}
	return path
}
