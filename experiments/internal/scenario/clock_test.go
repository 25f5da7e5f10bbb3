package scenario

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/driftsim/driftsim/internal/demand"
)

var timedFilesByName = map[string]string{
	"dated.csv":   "a,b,start,end\n0,1,2026-03-02 08:00:00,2026-03-02 08:10:00\n0,1,2026-03-02 10:00:00,2026-03-02 10:10:00\n",
	"seconds.csv": "a,b,start,end\n0,1,0,600\n0,1,7200,7800\n",
	"walk.csv":    "time,node,x,y\n0,0,0,0\n0,1,500,0\n7800,0,90,0\n7800,1,50,0\n",
	"fixed.csv":   "node,x,y\n0,0,0\n1,50,0\n",
	"ratings.csv": "userId,movieId,rating,timestamp\n1,17,4,900000000\n400,17,3,900000030\n2,905,5,900000040\n2,7,5,1500000000\n",
	"blocks.csv":  "time,lbn\n" + strings.Repeat("1,777\n", 1000),
}

// timesOf loads the same rows as requests, as messages and as flows, and spells the run's times of each.
func timesOf(t *testing.T, times []string, keys string) (spelled []string) {
	files := maps.Clone(timedFilesByName)
	files["r"], files["m"], files["f"] = "who,when,what\n", "", "src,dst,start,stop,rate,bytes\n"
	for i := 0; i < len(times); i += 2 {
		files["r"] += "0," + times[i] + ",1\n"
		files["m"] += times[i] + ",0,1\n"
		files["f"] += "0,1," + times[i] + "," + times[i+1] + ",1,100\n"
	}
	for _, text := range []string{
		"content = {requests = 'r', columns = 'node=who,time=when,item=what'}",
		"protocol.name = 'epidemic'\nmessages = {file = 'm', columns = 'time,from,to'}",
		"protocol = {name = 'cbr', flows = 'f'}",
	} {
		s, err := loadAmong(t, files, "warmup = 0\nmobility = {"+keys+"}\n"+text)
		if err != nil {
			spelled = append(spelled, err.Error())
			continue
		}
		var at []time.Duration
		for _, m := range s.Messages.Listed {
			at = append(at, m.At)
		}
		for i := 0; s.log != nil && i < len(s.log.requests); i++ {
			at = append(at, s.log.requests[i].At)
		}
		for i := 0; s.FlowTable() != nil && i < len(s.FlowTable().Flows); i++ {
			at = append(at, s.FlowTable().Flows[i].Start)
		}
		spelled = append(spelled, fmt.Sprint(at))
	}
	return spelled
}

func TestAllFilesShareOneClock(t *testing.T) {
	seconds := []string{"60", "61", "7500", "7501"}
	dates := []string{"2026-03-02 08:01:00", "2026-03-02 08:01:01", "2026-03-02T11:05:00+01:00", "2026-03-02T11:05:01+01:00"}
	unix := []string{"1772438460000", "1772438461000", "1772445900000", "1772445901000"}
	later := []string{"2027-03-02 08:01:00", "2027-03-02 08:01:01"}
	for _, c := range []struct {
		times      []string
		keys, want string
	}{
		{dates, "file = 'dated.csv'", "[1m0s 2h5m0s]"},
		{unix, "file = 'dated.csv', from = '2026-03-02 10:00'", "[5m0s]"},
		{seconds, "file = 'dated.csv', from = '2h'", "[5m0s]"},
		{seconds, "file = 'seconds.csv', from = 7200", "[5m0s]"},
		{seconds, "file = 'walk.csv', from = 30, until = 7000", "[30s]"},
		{dates, "file = 'walk.csv', from = 7200", "[4m0s]"},
		{seconds, "file = 'fixed.csv', from = 7200", "[5m0s]"},
		{dates, "", "[0s 2h4m0s]"},
		{unix, "from = '2026-03-02 08:00', until = '1h'", "[1m0s]"},
		{later, "file = 'dated.csv'", "and those of mobility.file from 2026-03-02T08:00:00Z to 2026-03-02T10:10:00Z, so they do not overlap"},
		{later, "file = 'dated.csv', clock = 'separate'", "[0s]"},
		{seconds, "file = 'seconds.csv', from = 7600", "leave none of its rows"},
		{seconds[:2], "file = 'seconds.csv', from = 7600, clock = 'separate'", "[1m0s]"},
	} {
		for _, got := range timesOf(t, c.times, c.keys) {
			if !strings.Contains(got, c.want) {
				t.Errorf("%s with {%s}: got %s, want %s", c.times[0], c.keys, got, c.want)
			}
		}
	}
}

func TestADataSetsLogIsFittedToTheRun(t *testing.T) {
	if _, err := loadAmong(t, timedFilesByName, "content.requests = 'ratings.csv'"); !strings.Contains(fmt.Sprint(err), "set duration") {
		t.Errorf("nineteen years give %v", err)
	}
	s, err := loadAmong(t, timedFilesByName, "content.requests = 'ratings.csv'", "duration=1m")
	want := []demand.Request{{}, {At: 30 * time.Second, Node: 1}, {At: 40 * time.Second, Node: 2, Item: 1}}
	if err != nil || s.Content.Items != 2 || !slices.Equal(s.log.requests, want) {
		t.Fatalf("got %v", err)
	}
	if again, err := loadText(t, s.TOML()); err != nil || !slices.Equal(again.log.requests, want) {
		t.Errorf("the stored scenario gives %v", err)
	}
	const strangers = "content.requests = 'ratings.csv'\nmobility.file = 'walk.csv'"
	if _, err = loadAmong(t, timedFilesByName, strangers); !strings.Contains(fmt.Sprint(err), "content.deal = true") {
		t.Errorf("unknown nodes give %v", err)
	}
	if s, err = loadAmong(t, timedFilesByName, strangers, "content.deal=true"); err != nil || len(s.log.requests) != 3 {
		t.Errorf("the remedy gives %v", err)
	}
	if s, err = loadAmong(t, timedFilesByName, "content.requests = 'blocks.csv'", "network.nodes=4"); err != nil {
		t.Fatal(err)
	}
	var dealt [4]int
	for _, r := range s.log.requests {
		dealt[r.Node]++
	}
	if slices.Min(dealt[:]) < 200 || s.Content.Items != 1 {
		t.Errorf("the nodes get %v requests, for %d items", dealt, s.Content.Items)
	}
}

// Each case follows the first key and value that its message offers, and lists the times of the requests then.
func TestRemediesForTimedFilesWork(t *testing.T) {
	offer := regexp.MustCompile(`set ([a-z_.]+) (?:= ("[^"]*"|true)|to (?:at least )?(\w+))`)
	for _, c := range []struct{ rows, keys, want string }{
		{"604876,0,1\n604879,0,1\n", "", "[0s 3s]"},
		{"2027-03-02 08:01:00,0,1\n", "mobility.file = 'dated.csv'", "[0s]"},
		{"60,0,1\n", "mobility = {file = 'seconds.csv', from = 7600}", "[1m0s]"},
		{"02/03/2026 08:01,0,1\n", "mobility.file = 'dated.csv'", "[1m0s]"},
		{"60,stranger,1\n", "mobility.file = 'walk.csv'", "[1m0s]"},
		{"60,8,1\n", "network.nodes = 3", "[1m0s]"},
	} {
		files := maps.Clone(timedFilesByName)
		files["r"] = "time,node,item\n" + c.rows
		text := "content.requests = 'r'\n" + c.keys
		s, err := loadAmong(t, files, text)
		said := fmt.Sprint(err)
		if err == nil {
			said = fmt.Sprint(s.Warnings)
		}
		remedy := offer.FindStringSubmatch(said)
		if remedy == nil {
			t.Errorf("%q: no remedy in %s", c.rows, said)
			continue
		}
		if s, err = loadAmong(t, files, text, remedy[1]+"="+remedy[2]+remedy[3]); err != nil {
			t.Errorf("%q: %s gives %v", c.rows, remedy[0], err)
			continue
		}
		var at []time.Duration
		for _, request := range s.log.requests {
			at = append(at, request.At)
		}
		if fmt.Sprint(at) != c.want || offer.MatchString(fmt.Sprint(s.Warnings)) {
			t.Errorf("%q: %s gives %v, %q", c.rows, remedy[0], at, s.Warnings)
		}
	}
}
