package scenario

import (
	"maps"
	"testing"
)

func TestKeysAreFoundOnTheirLinesWhateverStringsAndCommentsHold(t *testing.T) {
	text := `# a = [ "
title = """ \""" [
x = 1 """"
'a=b'.c = ['''
[not.a.table]''', # ]
  {d = "]\\"},
]
[ "t]" . u ] # v = 1
w = {x = 1}
[[list]]
y = '\'
[[list]]
z = ""`
	want := map[string]int{"title": 2, "a=b": 4, "a=b.c": 4, "t]": 8, "t].u": 8, "t].u.w": 9,
		"list": 10, "list.y": 11, "list.z": 13}
	if got := keyLines([]byte(text)); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
