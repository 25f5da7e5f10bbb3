package workload

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/testenv"
)

// spell writes requests with their seconds since the first.
func spell(rows []Request) (text string) {
	for _, r := range rows {
		text += fmt.Sprintf("%g %s %s %d; ", (r.At - rows[0].At).Seconds(), r.Node, r.Item, r.Bytes)
	}
	return text
}

const withNodes, withSizes = "0 1 17 -1; 60 2 17 -1; ", "0  7 512; 60  7 512; "

var requestLogs = []struct{ content, columns, want, note string }{
	{"time,node,item\n0,1,17\n1m,2,17\n", "", withNodes, ""},
	{"Object;User;Time (ms)\r\n17;1;0\r\n17;2;60000\r\n", "", withNodes, ""},
	{"timestamp client url\n1700000000000 1 17\n1700000060000 2 17\n", "", withNodes, ""},
	{"time,node,item\n01/12/2024 23:59:30,1,17\n01/13/2024 00:00:30,2,17\n", "", withNodes, ""},
	{"time,node,item\n01/02/2024 10:00,1,17\n01/02/2024 10:01,2,17\n", "", withNodes, ""},
	{"date,time,node,item\n2024-01-31,23:59:30,1,17\n2024-02-01,00:00:30,2,17\n", "", withNodes, ""},
	{"userId,movieId,rating,timestamp\n1,17,4.0,1500000000\n2,17,3.5,1500000060\n", "", withNodes, ""},
	{"1\t17\t4\t1500000000\n2\t17\t3\t1500000060\n", "", withNodes, "read as MovieLens"},
	{"1::17::4::978300760\n2::17::3.5::978300820\n", "", withNodes, ""},
	{"17 0 1\n17 60 2\n", "item,time,node", withNodes, ""},
	{"who,what,when\n1,17,0\n2,17,60\n", "node=who,item=what,time=when", withNodes, ""},
	{"version,time,op,size,lbn\n1,10,28,512,7\n1,70,2a,512,7\n", "", withSizes, `"reads=op"`},
	{"version,time,op,size,lbn\n1,10,28,512,7\n1,11,2a,9,8\n1,70,28,512,7\n", "reads=op", withSizes, ""},
	{"# time, object, size, next_access_vtime\n0, 7, 512, 2\n60, 7, 512, -1\n", "", withSizes, ""},
	{"1 7 512\n61 7 512\n", "", withSizes, "time,item,size"},
	{"0,k:a,5,100,1,get,0\n1,k:b,5,9,1,set,60\n2,k:a,5,100,3,get,0\n", "", "0 1 k:a 100; 2 3 k:a 100; ", "Twitter"},
	{"lbn\n7\n8\n", "", "0  7 -1; 1  8 -1; ", "a second apart"},
	{"video\n7\n8\n", "item", "0  7 -1; 1  8 -1; ", "a heading"},
	{"A1,B2,5.0,1365811200\n", "", "0 A1 B2 -1; ", "ratings"},
	{"user_id:token\titem_id:token\trating:float\ttimestamp:float\n1\t17\t3\t881250900\n2\t17\t3\t881250960\n", "", withNodes, ""},
	{"128166372000000000,hm,1,Read,7,512,9\n128166372010000000,hm,1,Write,8,9,9\n128166372600000000,hm,1,Read,7,512,9\n", "", withSizes, "MSR"},
	{"1000 REST.GET.OBJECT 7 512 0 9\n2000 REST.PUT.OBJECT 8 9\n61000 REST.GET.OBJECT 7 512 0 9\n", "time_ms,reads,item,size", withSizes, ""},
	{"day,time,node,item\n3,23:59:30,1,17\n4,00:00:30,2,17\n", "", withNodes, ""},
	{"42932745\n6160447\n", "", "0  42932745 -1; 1  6160447 -1; ", "a second apart"},
	{`a.org - - [01/Jul/1995:00:00:01 -0400] "GET /x HTTP/1.0" 200 62` + "\n" +
		`a.org - - [01/Jul/1995:00:00:02 -0400] "GET /y HTTP/1.0" 404 -` + "\n" +
		`b.org - - [01/Jul/1995:04:00:07 +0000] "GET /x" 304 - "-" "Mozilla"` + "\n", "", "0 a.org /x 62; 6 b.org /x 0; ", "1 line"},
}

func TestRequestLogsAsPeopleHaveThem(t *testing.T) {
	for _, c := range requestLogs {
		rows, notes, err := readAll(&requestFiles, save(t, c.content), Options{Columns: c.columns})
		if said := strings.Join(notes, ""); err != nil || spell(rows) != c.want || !strings.Contains(said, c.note) || c.note == "" && said != "" {
			t.Errorf("%q: got %s%q, %v", c.content, spell(rows), notes, err)
		}
	}
}

func TestFaultsOfRequestLogsAreNamed(t *testing.T) {
	const header = "time,node,item\n"
	for text, want := range map[string]string{
		"1,2,3\n2,2,4\n":                        `content.columns = "time,node,item"`,
		"time,node,size\n1,2,3\n":               `"item=HEADING"`,
		"who,what,when\n1,2,3\n":                "lacks a column for item",
		"seen,node,item\n1,2,3\n":               `"time=HEADING"`,
		header:                                  "lists nothing",
		header + "-1,a,x\n":                     ":2: column",
		header + "1,a,x\n2,,x\n":                ":3: column",
		header + "1,a,x\n2024-01-31,a,x\n":      "all times alike",
		header + "1/2/2024,a,x\n1/3/2024,a,x\n": "mobility.date_order",
		"time;node;item;size\n1;a;x;1.000\n":    "ambiguous",
		"time,item,reads\n1,a,view\n":           "no row is a read",
		"v,time,item\n1,2,3\nTotal,2,3\n":       "totals",
		"time,node,item,size\n1,a,x,-5\n":       "out of range",
	} {
		_, err := OpenRequests(save(t, text), Options{})
		wantError(t, err, want)
	}
}

func TestALongLogIsNotKept(t *testing.T) {
	log, err := OpenRequests(save(t, strings.Repeat("7\n", SmallLog+1)), Options{})
	if err != nil {
		t.Fatal(err)
	}
	var last Request
	err = log.Each(func(r Request) error {
		last = r
		return nil
	})
	if err != nil || log.kept != nil || last.At != SmallLog*time.Second || log.Span.Last != last.At {
		t.Errorf("%d rows are kept, and the last is %+v: %v", len(log.kept), last, err)
	}
}

func FuzzReadRequests(f *testing.F) {
	var seeds []string
	for _, c := range requestLogs {
		seeds = append(seeds, c.content)
	}
	for _, seed := range testenv.Mutants(seeds, 300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		rows, _, err := readAll(&requestFiles, save(t, text), Options{})
		if err != nil && !input.IsError(err) {
			t.Fatal(err)
		}
		for _, r := range rows {
			if r.Bytes < -1 || r.Bytes > maxItemBytes || r.Line < 1 {
				t.Fatalf("accepted %+v", r)
			}
		}
	})
}
