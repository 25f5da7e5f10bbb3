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

func readAll[Row row](k *kind[Row], path string, o Options) (rows []Row, notes []string, err error) {
	log, err := k.open(path, o)
	if err != nil {
		return nil, nil, err
	}
	err = log.Each(func(r Row) error {
		rows = append(rows, r)
		return nil
	})
	return rows, log.Notes, err
}

func readMessages(path string) ([]Message, []string, error) {
	return readAll(&messageFiles, path, Options{})
}

func readFlows(path string) ([]Flow, error) {
	flows, _, err := readAll(&flowFiles, path, Options{})
	return flows, err
}
