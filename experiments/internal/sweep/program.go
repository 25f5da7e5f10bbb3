package sweep

import (
	"fmt"
	"os"
	"runtime"
	"sync"
)

// OpenProgram opens the running executable. On Linux that holds even if it has been rebuilt since it started.
func OpenProgram() (*os.File, error) {
	if runtime.GOOS == "linux" {
		if file, err := os.Open("/proc/self/exe"); err == nil {
			return file, nil
		}
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

// ProgramSum is a fingerprint of the running executable.
var ProgramSum = sync.OnceValues(func() (string, error) {
	file, err := OpenProgram()
	if err != nil {
		return "", fmt.Errorf("cannot read this program, to tell whether its code has changed: %w", err)
	}
	defer file.Close()
	sum, err := sumOf(file)
	return sum[:32], err
})
