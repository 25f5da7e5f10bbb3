package trace

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/synthetic"
	"github.com/driftsim/driftsim/internal/testenv"
	"github.com/driftsim/driftsim/spatial/internal/mobility"
	"github.com/driftsim/driftsim/spatial/internal/motion"
)

// exported is how much time export covers.
const exported = 100 * time.Second

func export(t *testing.T, movement motion.Movement, format string) string {
	t.Helper()
	var text strings.Builder
	if _, err := Export(t.Context(), &text, movement, ExportOptions{Format: format, Until: exported}); err != nil {
		t.Fatal(err)
	}
	return save(t, "export", text.String())
}

func walkers(nodes int) motion.Movement {
	return mobility.Waypoint(1, nodes, 300, 200, synthetic.WaypointParams{MinSpeed: 1, MaxSpeed: 20, MaxPause: 10 * time.Second})
}

func TestExportThenImport(t *testing.T) {
	movements := map[string]motion.Movement{
		"waypoint": walkers(12),
		"static":   mobility.Uniform(1, 3, 100, 100),
		"labels":   mustRead(t, save(t, "a.csv", "node,x,y\n=1+1,0,0\n\"a, \"\"b\"\"\",-5,7\n\"#3\",8,1\n"), Options{}),
	}
	for _, file := range sound {
		movements[file.name] = mustRead(t, save(t, "trace", file.content), file.options)
	}
	const until = exported
	for name, movement := range movements {
		for _, format := range []string{"ns2", "bonnmotion", "one", "csv"} {
			t.Run(name+"/"+format, func(t *testing.T) {
				back := mustRead(t, export(t, movement, format), Options{})
				if back.Format() != format || back.Nodes() != movement.Nodes() || back.Duration() != until {
					t.Fatalf("came back as %s with %d nodes over %v", back.Format(), back.Nodes(), back.Duration())
				}
				if format == "csv" && !slices.Equal(labels(back), labels(movement)) {
					t.Errorf("labels %q became %q", labels(movement), labels(back))
				}
				step := 250 * time.Millisecond
				if format == "one" {
					step = time.Second
				}
				want, got := follow(movement), follow(back)
				for node := range want {
					for now := time.Duration(0); now <= until; now += step {
						a, wasPresent := want[node].At(now)
						b, isPresent := got[node].At(now)
						if a.Distance(b) > 1e-5 || format == "csv" && wasPresent != isPresent {
							t.Fatalf("node %d at %v: %v (%t) became %v (%t)", node, now, a, wasPresent, b, isPresent)
						}
					}
				}
			})
		}
	}
}

// replay loads a movement file in ns-2, and prints each node's position every 2.5 s.
const replay = `
lassign $argv file nodes width height
set ns_ [new Simulator]
$ns_ trace-all [open /dev/null w]
set topo [new Topography]
$topo load_flatgrid $width $height
set god_ [create-god $nodes]
$ns_ node-config -adhocRouting DumbAgent -llType LL -macType Mac/802_11 -ifqType Queue/DropTail -ifqLen 5 \
	-antType Antenna/OmniAntenna -propType Propagation/TwoRayGround -phyType Phy/WirelessPhy \
	-channel [new Channel/WirelessChannel] -topoInstance $topo -agentTrace OFF -routerTrace OFF -macTrace OFF
for {set i 0} {$i < $nodes} {incr i} { set node_($i) [$ns_ node]; $node_($i) random-motion 0 }
source $file
proc show {t} {
	global node_ nodes
	for {set i 0} {$i < $nodes} {incr i} {
		$node_($i) log-movement
		puts "position $t $i [$node_($i) set X_] [$node_($i) set Y_]"
	}
}
for {set t 0.0} {$t < 100} {set t [expr $t + 2.5]} { $ns_ at $t "show $t" }
$ns_ at 100 "exit 0"
$ns_ run
`

func compareWithNS2(t *testing.T, path string, movement motion.Movement, width, height int, shift motion.Point) {
	t.Helper()
	output, err := exec.Command(testenv.Program(t, "ns"), save(t, "replay.tcl", replay), path,
		fmt.Sprint(movement.Nodes()), fmt.Sprint(width), fmt.Sprint(height)).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	cursors, compared := follow(movement), 0
	for line := range strings.Lines(string(output)) {
		var (
			now    float64
			node   int
			theirs motion.Point
		)
		if _, err := fmt.Sscanf(line, "position %g %d %g %g", &now, &node, &theirs.X, &theirs.Y); err != nil {
			continue
		}
		compared++
		if ours, _ := cursors[node].At(input.Seconds(now)); theirs.Distance(motion.Point{X: ours.X + shift.X, Y: ours.Y + shift.Y}) > 1e-3 {
			t.Fatalf("node %d at %g s: ns-2 has %v, we have %v", node, now, theirs, ours)
		}
	}
	if compared != 40*movement.Nodes() {
		t.Fatalf("ns-2 gave %d positions:\n%s", compared, output)
	}
}

func TestNS2ReplaysOurExport(t *testing.T) {
	movement := walkers(8)
	compareWithNS2(t, export(t, movement, "ns2"), movement, 301, 201, motion.Point{})

	awkward := mustRead(t, save(t, "a.csv", "time,node,x,y\n0,a,-5,9\n10,a,20,-0.5\n10,a,50,50\n99,a,-1,3\n"), Options{})
	compareWithNS2(t, export(t, awkward, "ns2"), awkward, 57, 53, motion.Point{X: 6, Y: 2})
}

func TestFreshSetdestOutputMovesAsInNS2(t *testing.T) {
	for _, arguments := range []string{"-v 1 -p 2 -M 20", "-v 2 -s 1 -m 1 -M 20 -P 2 -p 3"} {
		command := exec.Command(testenv.Program(t, "setdest"), strings.Fields(arguments+" -n 10 -t 100 -x 600 -y 400")...)
		command.Dir = t.TempDir()
		output, err := command.Output()
		if err != nil {
			t.Fatal(err)
		}
		path := save(t, "scene", string(output))
		trace := mustRead(t, path, Options{})
		if trace.Nodes() != 10 {
			t.Fatalf("setdest %s: %d nodes", arguments, trace.Nodes())
		}
		compareWithNS2(t, path, trace, 600, 400, motion.Point{})
	}
}
