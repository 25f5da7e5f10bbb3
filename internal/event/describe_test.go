package event

import (
	"strings"
	"testing"
	"time"
)

func TestDescribeNamesFieldsFollowsPointersAndSortsMaps(t *testing.T) {
	type link struct{ next *link }
	loop, seven := &link{}, 7
	loop.next = loop
	body := struct {
		term  *int
		Wait  time.Duration
		votes map[string]bool
		log   []any
	}{&seven, time.Second, map[string]bool{"b": true, "a": false}, []any{nil, 1.5, func() {}}}
	if got, want := Describe(body, 200), `{term:7 Wait:1s votes:{"a":false "b":true} log:[nil 1.5 func]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if got := Describe("ééé", 4); got != `"é…` {
		t.Errorf("cut to %q", got)
	}
	if got := Describe(loop, 1000); !strings.Contains(got, "next:…") {
		t.Errorf("a value that refers to itself gives %s", got)
	}
}
