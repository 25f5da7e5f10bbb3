package workload

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/driftsim/driftsim/internal/input"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func wantError(t *testing.T, err error, says string) {
	t.Helper()
	if !input.IsError(err) || !strings.Contains(err.Error(), says) {
		t.Errorf("want bad input with %q, got %v", says, err)
	}
}
