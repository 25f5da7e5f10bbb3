package workload

import (
	"slices"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

func TestSpellingsOfOneRequestLog(t *testing.T) {
	want := []LogRow{{0, 0, 0}, {1.5e9, 1, 1}, {60e9, 0, 0}}
	for _, text := range []string{
		"time,node,item\n0,a,x\n1.5,b,y\n60,a,x\n",
		"Object;User;Time (ms)\r\nx;a;0\r\ny;b;1500\r\nx;a;60000\r\n",
		"timestamp client url\n1700000000 a x\n1700000001.5 b y\n1700000060 a x\n",
		"time,node,item\n2024-01-31 23:59:30,a,x\n2024-01-31 23:59:31.5,b,y\n2024-02-01 00:00:30,a,x\n",
		"time,node,item\n01/31/2024 23:59:30,a,x\n01/31/2024 23:59:31.5,b,y\n02/01/2024 00:00:30,a,x\n",
		"time,node,item\n0s,a,x\n1.5s,b,y\n1m,a,x\n",
	} {
		if log, err := ReadRequests(save(t, text)); err != nil || !slices.Equal(log.Rows, want) {
			t.Errorf("%q: got %+v, %v", text, log, err)
		}
	}
}

func TestFaultsOfRequestLogsAreNamed(t *testing.T) {
	const header = "time,node,item\n"
	for text, want := range map[string]string{
		"1,2,3\n":                               "found no header",
		"time,node,size\n1,2,3\n":               "lacks item",
		header:                                  "no requests",
		header + "-1,a,x\n":                     ":2: column",
		header + "1,a,x\n2,,x\n":                ":3: column",
		header + "1700000000000,a,x\n":          "time_ms",
		header + "1,a,x\n2024-01-31,a,x\n":      "both dates and seconds",
		header + "1,a,x\n1700000000,a,x\n":      "ten years",
		header + "1/2/2024,a,x\n1/3/2024,a,x\n": "day or the month",
		"time,node,item,size\n1,a,x,-5\n":       "out of range",
	} {
		if _, err := ReadRequests(save(t, text)); !input.IsError(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func FuzzReadRequests(f *testing.F) {
	for _, seed := range testenv.Mutants([]string{
		"time,node,item,size\n1.5,7,1,200kB\n2,8,2,3\n",
		"time;node;item\n31.01.2024 10:00;a;x\n01.02.2024 10:00;b;y\n",
	}, 300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		log, err := ReadRequests(save(t, text))
		if err != nil {
			if !input.IsError(err) {
				t.Fatal(err)
			}
			return
		}
		for _, row := range log.Rows {
			if row.At < 0 || row.At > input.MaxTime || int(row.Node) >= len(log.Nodes) || int(row.Item) >= len(log.Items) {
				t.Fatalf("the row %+v is out of range", row)
			}
		}
	})
}
