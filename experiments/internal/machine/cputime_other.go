//go:build !unix && !windows

package machine

import "time"

// CPUTime is 0 where the system does not tell it.
func CPUTime() time.Duration { return 0 }
