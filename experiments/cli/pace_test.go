package cli

import (
	"testing"
	"time"
)

func TestASlowRunIsNotZeroTimesFaster(t *testing.T) {
	slow, fast := pace(time.Minute, 55*time.Minute), pace(time.Hour, 3*time.Second)
	if slow != "55 times slower" || fast != "1200 times faster" {
		t.Errorf("%q and %q", slow, fast)
	}
}
