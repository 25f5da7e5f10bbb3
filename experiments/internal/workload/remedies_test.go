package workload

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var columnsRemedy = regexp.MustCompile(`content.columns = "([^"]*)"`)

// Each case lists what the remedies of its message lead to, in their order. HEADING stands for the column "that".
func TestRemediesLeadToWhatTheyPromise(t *testing.T) {
	const both, first = "0  7 -1; 60  8 -1; ", "0  7 -1; "
	for content, want := range map[string][]string{
		"0,1,17\n60,2,17\n":                                                        {withNodes},
		"time,node,that\n0,1,17\n60,2,17\n":                                        {withNodes},
		"that,node,item\n0,1,17\n60,2,17\n":                                        {withNodes},
		"time,key,op,op_count\n0,7,GET,1\n60,8,SET,2\n":                            {first, both},
		"event_time,product_id,event_type\n0,7,view\n60,8,cart\n":                  {both},
		"relative_unix\thashed_path_query\tresponse_size\n0\t7\t512\n60\t7\t512\n": {withSizes, "0  7 -1; 60  7 -1; "},
		"day,time,item\n1,0,7\n2,60,8\n":                                           {"0  7 -1; 86460  8 -1; ", both},
		"date,time,item\n20260131,105950,7\n20260131,110050,8\n":                   {both, "0  7 -1; 4100  8 -1; "},
		"time,item\n46053.0625,7\n46053.125,8\n":                                   {"0  7 -1; 0.0625  8 -1; ", "0  7 -1; 5400  8 -1; "},
	} {
		path := save(t, content)
		_, notes, err := readAll(&requestFiles, path, Options{})
		said := fmt.Sprint(notes, err)
		var got []string
		for _, remedy := range columnsRemedy.FindAllStringSubmatch(said, -1) {
			rows, notes, err := readAll(&requestFiles, path, Options{Columns: strings.Replace(remedy[1], "HEADING", "that", 1)})
			if got = append(got, spell(rows)); err != nil || notes != nil {
				t.Errorf("%q: after %s it still says %q, %v", content, remedy[0], notes, err)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q says %s, which leads to %q", content, said, got)
		}
	}
}

func TestTheRemedyForNodesKeepsWhatIsNamedAlready(t *testing.T) {
	path := save(t, "seen,that,item\n0,1,17\n60,2,17\n")
	log, err := OpenRequests(path, Options{Columns: "time=seen"})
	if err != nil {
		t.Fatal(err)
	}
	columns := strings.Replace(columnsRemedy.FindStringSubmatch(log.ToNameNodes)[1], "HEADING", "that", 1)
	if rows, _, err := readAll(&requestFiles, path, Options{Columns: columns}); spell(rows) != withNodes {
		t.Errorf("%s leads to %s, %v", columns, spell(rows), err)
	}
}
