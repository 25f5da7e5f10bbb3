package trace

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

const bonnMotionName, bonnMotion3DName = "bonnmotion", "bonnmotion3d"

// The two share a reader, which tells them apart by the whole file.
var (
	bonnMotionFormat = format{
		name: bonnMotionName, traits: traits{wholeNetwork: true, notTable: true},
		evidence: bonnMotionEvidence, read: readBonnMotion, write: (*exporter).writeBonnMotion,
	}
	bonnMotion3DFormat = format{name: bonnMotion3DName, traits: bonnMotionFormat.traits, read: readBonnMotion}
)

// The numbers per waypoint: t x y, and t x y z or DisasterArea's t x y status.
const (
	plainStride = 3
	wideStride  = 4
)

// bonnLine is one node's numbers, kept as they are until the whole file has shown their grouping.
type bonnLine struct {
	number int
	values []float64
}

// bonnParams is what the .params file beside a trace says, if there is one.
type bonnParams struct {
	path     string
	stride   int
	switches bool // the fourth number switches the node on (1) or off (2)
	nodes    int
	duration time.Duration
}

func readBonnMotion(in *source, out *builder) error {
	params, err := readBonnParams(out)
	if err != nil {
		return err
	}
	lines, err := readBonnLines(in, &params)
	if err != nil {
		return err
	}
	stride, err := chooseStride(in, lines, params)
	if err != nil {
		return err
	}
	if len(lines) < params.nodes {
		return in.text.ErrorAt(in.text.LineNumber(), "the file ends after %d nodes, but %s says nn=%d; "+
			"it is truncated, or that file belongs to another trace",
			len(lines), filepath.Base(params.path), params.nodes)
	}
	if out.format = bonnMotionName; stride == wideStride && !params.switches {
		out.format = bonnMotion3DName
		out.notef("read as t x y z; heights are ignored")
	}
	out.span = []time.Duration{0, params.duration}
	for i, line := range lines {
		n, err := out.node(strconv.Itoa(i), line.number)
		if err != nil {
			return err
		}
		n.samples = make([]sample, 0, len(line.values)/stride)
		off, now := false, 0.0
		for v := line.values; len(v) > 0; v = v[stride:] {
			if params.switches && stride == wideStride {
				off = v[3] == 2 || off && v[3] != 1
			}
			if slices.ContainsFunc(v[:plainStride], math.IsNaN) {
				out.skipped.missing++
				continue
			}
			now = max(now, v[0])
			n.samples = append(n.samples, sample{time: input.Seconds(now), at: motion.Point{X: v[1], Y: v[2]},
				line: int32(line.number), absent: off})
		}
		lines[i].values = nil
	}
	return nil
}

func readBonnLines(in *source, params *bonnParams) (lines []bonnLine, err error) {
	in.observeNumbers()
	for in.text.Next() {
		words := in.fields()
		if len(words) == 0 && strings.EqualFold(strings.TrimSpace(in.text.Line()), "#3D") {
			params.stride = wideStride
		}
		if len(words) == 0 || lines == nil && (isTitle(words) || words[0][0] == '%') {
			continue
		}
		if len(lines) == input.MaxNodes {
			return nil, in.text.Errorf("more than the limit of %d nodes; cut the trace down", input.MaxNodes)
		}
		line := bonnLine{in.text.LineNumber(), make([]float64, len(words))}
		if err := in.parseOrNaN(words, line.values); err != nil {
			// In a table, the word is more likely a name than a damaged number.
			return nil, cmp.Or(checkEvidence(in, lines, params), err)
		}
		lines = append(lines, line)
		if len(lines) == detectedLines { // a large table need not be read to its end
			if err := checkEvidence(in, lines, params); err != nil {
				return nil, err
			}
		}
	}
	return lines, cmp.Or(in.text.Err(), checkEvidence(in, lines, params))
}

// chooseStride finds how many numbers make a waypoint, which the format does not state.
func chooseStride(in *source, lines []bonnLine, params bonnParams) (int, error) {
	stride := map[string]int{bonnMotionName: plainStride, bonnMotion3DName: wideStride}[in.options.Format]
	if stride == 0 || params.switches {
		stride = params.stride
	}
	if stride == 0 && lines != nil {
		plain, _ := checkWaypoints(in, lines, plainStride)
		wide, wideErr := checkWaypoints(in, lines, wideStride)
		if stride = plainStride; wide > plain {
			stride = wideStride
		}
		if wide == plain && wideErr == nil && params.path == "" {
			return 0, in.text.ErrorAt(0, "the lines can be read as t x y and as t x y z; "+
				"set mobility.format to bonnmotion or bonnmotion3d")
		}
	}
	_, err := checkWaypoints(in, lines, stride)
	return stride, err
}

// checkWaypoints counts the numbers that make sense at a stride, up to the first fault.
func checkWaypoints(in *source, lines []bonnLine, stride int) (sound int, err error) {
	grouping := map[int]string{plainStride: "t x y", wideStride: "t x y z"}[stride]
	for _, line := range lines {
		before, problem := 0.0, ""
		for i := 0; i < len(line.values) && problem == ""; i += stride {
			switch t := line.values[i]; {
			case i+stride > len(line.values):
				problem = fmt.Sprintf("the line's %d numbers are not whole waypoints of %s; "+
					"check whether the file is truncated", len(line.values), grouping)
			case t < before-1e-6: // BonnMotion's own rounding can step back by less
				problem = fmt.Sprintf("time runs backwards, from %g to %g, in waypoint %d of %s; "+
					"put the waypoints in order", before, t, i/stride+1, grouping)
			case t > input.MaxTime.Seconds():
				problem = fmt.Sprintf("the time %g is beyond the limit of ten years; "+
					"count seconds from the trace's start", t)
			case math.IsNaN(t):
				sound += stride
			default:
				before, sound = max(before, t), sound+stride
			}
		}
		if problem != "" {
			return sound, in.text.ErrorAt(line.number, "%s (read as BonnMotion; "+
				"mobility.format names another format, and mobility.columns those of a table)", problem)
		}
	}
	return sound, nil
}

// bonnParamsPath is the .params file beside a trace; "" if there is none.
func bonnParamsPath(path string) string {
	for _, suffix := range []string{".gz", ".bz2", ".movements"} {
		if stem := len(path) - len(suffix); stem >= 0 && strings.EqualFold(path[stem:], suffix) {
			path = path[:stem]
		}
	}
	if info, _ := os.Stat(path + ".params"); info == nil || info.IsDir() {
		return ""
	}
	return path + ".params"
}

func readBonnParams(out *builder) (params bonnParams, err error) {
	path := bonnParamsPath(out.path)
	if path == "" {
		return params, nil
	}
	text, err := input.ReadText(path)
	if err != nil {
		return params, err
	}
	params.path, out.files = path, append(out.files, path)
	values := map[string]string{}
	for line := range strings.Lines(string(text)) {
		key, value, _ := strings.Cut(strings.ToLower(line), "=")
		values[strings.TrimSpace(key)] = strings.TrimSpace(value)
	}
	depth, _ := input.ParseNumber(values["z"]) // each of these is optional
	params.nodes, _ = strconv.Atoi(values["nn"])
	params.duration, _ = input.ParseDuration(values["duration"])
	params.switches = values["model"] == "disasterarea"
	if params.switches || values["j"] == "3d" || values["j"] == "" && depth > 0 {
		params.stride = wideStride
	}
	return params, nil
}

func (e *exporter) writeBonnMotion() error {
	if !e.numbered() {
		e.notes = append(e.notes, renumbered)
	}
	for node := 0; node < e.movement.Nodes() && !e.failed(); node++ {
		path := slices.Collect(e.waypoints(node))
		// A redundant waypoint keeps the first line from also dividing into t x y z.
		if last := len(path) - 1; node == 0 && len(path)%wideStride == 0 {
			leg := motion.Leg{Start: path[last-1].time, End: path[last].time, From: path[last-1].at, To: path[last].at}
			middle := (leg.Start + leg.End) / 2
			path = slices.Insert(path, last, sample{time: middle, at: leg.At(middle)})
		}
		gap := ""
		for _, waypoint := range path {
			e.printf("%s%s %s %s", gap, seconds(waypoint.time), exact(waypoint.at.X), exact(waypoint.at.Y))
			gap = " "
		}
		e.printf("\n")
	}
	return nil
}
