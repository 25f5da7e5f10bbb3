package workload

import (
	"slices"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

var sameFlows = []string{
	flowHeader + "\n0,1,0.5,10,1.125,1500\nb,-1,0,60,40,8\n",
	"Flows from a to b;;\n;;\nBytes;Rate (Mbit/s);Stop;Start;To;From;Remark\n1500;1,125;10;0,5;1;0;\"two\nlines; \"\"quoted\"\"\"\n;;;\n8;40;60;0;broadcast;b;\n",
	"sep=|\nsource|destination|start|stop|rate|size\n||ms|s|kbps|B\n \"0\" | 1 |500|10|1125|1500\n# a comment\nb|*|0|1 min|40 Mbps|8 bytes",
	"src  dst\tstart stop rate bytes\n0 1 500ms 00:00:10 1.125 1.5kB\n\nb -1.0 0 60 4e1 8.0\n",
}

func TestFlowTablesReadTheSame(t *testing.T) {
	want := []Flow{{"0", "1", time.Second / 2, 10 * time.Second, 1.125, 1500, 0}, {"b", "", 0, time.Minute, 40, 8, 0}}
	for i, content := range sameFlows {
		got, err := readFlows(save(t, content))
		want[0].Line, want[1].Line = []int{2, 4, 4, 2}[i], []int{3, 7, 6, 4}[i]
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q gives %v, %v", content, got, err)
		}
	}
}

func TestBadFlows(t *testing.T) {
	for rows, says := range map[string]string{
		"\n1,1,0,1,1,100":      ":2: node \"1\" sends to itself",
		"\n-1,1,0,1,1,100":     "needs one source",
		"\n0,1,5,5,1,100":      "not after its start",
		"\n0,1,-1,5,1,100":     "out of range",
		"\n0,1,0,1,0,100":      "write a rate",
		"\n0,1,0,1,NaN,100":    "finite",
		"\n0,1,0,1,1,7":        "8 to 2304",
		"\n0,1,0,1,1,2305":     "8 to 2304",
		"\n0,1,0,1":            "truncated",
		"\n0,1,\"0,1\n1,2\n":   ":2: a quote opens",
		"\n0,1,0,5,1,1,100\n":  "7 cells",
		",bytes\n0,1,0,1,1,99": "two columns",
		"\n":                   "lists nothing",
	} {
		_, err := readFlows(save(t, flowHeader+rows))
		wantError(t, err, says)
	}
	_, err := readFlows(save(t, "src,dst,start,stop,bytes\n"))
	wantError(t, err, "lacks a column for rate")
}

func FuzzReadFlows(f *testing.F) {
	for _, seed := range testenv.Mutants(sameFlows, 300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		flows, err := readFlows(save(t, content))
		if err != nil && !input.IsError(err) {
			t.Fatal(err)
		}
		for _, flow := range flows {
			if flow.Source == flow.Destination || flow.Stop <= flow.Start || !(flow.RateMbps > 0) || flow.Bytes < 8 {
				t.Errorf("accepted %+v", flow)
			}
		}
	})
}
