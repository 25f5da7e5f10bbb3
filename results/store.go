package results

import (
	"bufio"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"github.com/driftsim/driftsim/internal/folder"
	"github.com/driftsim/driftsim/internal/input"
	"github.com/driftsim/driftsim/internal/sealed"
)

// Store is a folder of runs. It is safe for concurrent use.
type Store struct {
	Dir string
	// Model is the latest version of the model whose results the store accepts. An earlier result is
	// found only if no change since has touched its scenario, because such a change alters the hash.
	Model int
}

// Open reads the plan of a folder. A folder that has none gives fs.ErrNotExist.
func Open(dir string) (*Store, *Plan, error) {
	plan, err := ReadPlan(filepath.Join(dir, PlanFile))
	if err != nil {
		return nil, nil, err
	}
	return &Store{Dir: dir, Model: plan.Model}, plan, nil
}

func (s *Store) path(hash string, seed int64, extension string) string {
	return filepath.Join(s.Dir, "runs", hash, strconv.FormatInt(seed, 10)+extension)
}

const (
	resultExtension  = ".json.gz"
	failureExtension = ".failed.txt"
)

// A compressor's tables are far larger than a small result.
var compressors, decompressors sync.Pool

// Put stores a finished run, and forgets any earlier failure of it.
func (s *Store) Put(_ sealed.Key, hash string, seed int64, result *Result) error {
	text, err := json.Marshal(result)
	if err != nil {
		return &UnstorableError{err}
	}
	compressor, ok := compressors.Get().(*gzip.Writer)
	if !ok {
		compressor = gzip.NewWriter(nil)
	}
	defer compressors.Put(compressor)
	err = folder.WriteFile(s.path(hash, seed, resultExtension), func(out io.Writer) error {
		compressor.Reset(out)
		if _, err := compressor.Write(append(text, '\n')); err != nil {
			return err
		}
		return compressor.Close()
	})
	// Another process may have stored the same run, and on Windows nobody can replace it while it is read.
	if err != nil && s.Has(hash, seed) {
		err = nil
	}
	if err == nil {
		os.Remove(s.path(hash, seed, failureExtension))
	}
	return err
}

// UnstorableError is a fault of the result and not of the disk, such as an infinite counter.
type UnstorableError struct{ cause error }

func (e *UnstorableError) Error() string { return "the result is not valid JSON: " + e.cause.Error() }

// PutFailure records why a run failed.
func (s *Store) PutFailure(_ sealed.Key, hash string, seed int64, failure error) error {
	return folder.WriteBytes(s.path(hash, seed, failureExtension), []byte(failure.Error()+"\n"))
}

// Has tells whether a run is stored and whole.
func (s *Store) Has(hash string, seed int64) bool {
	_, err := s.read(hash, seed, WithMetrics)
	return err == nil
}

// Detail is how much of a result is read.
type Detail bool

const (
	// WithMetrics leaves out the series and the nodes, which is several times faster.
	WithMetrics Detail = false
	// WithSeries reads everything.
	WithSeries Detail = true
)

type decompressor struct {
	buffer *bufio.Reader
	gzip.Reader
}

func (s *Store) read(hash string, seed int64, detail Detail) (*Result, error) {
	path := s.path(hash, seed, resultExtension)
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	in, ok := decompressors.Get().(*decompressor)
	if !ok {
		in = &decompressor{buffer: bufio.NewReader(nil)}
	}
	defer decompressors.Put(in)
	in.buffer.Reset(file)

	var result Result
	if err = in.Reset(in.buffer); err == nil {
		err = decode(json.NewDecoder(in), &result, detail)
	}
	if err == nil {
		// The checksum comes last.
		_, err = io.Copy(io.Discard, in)
	}
	switch {
	case result.Format > Format:
		return nil, newerFormat(path, result.Format)
	case err != nil:
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	case result.Model > s.Model:
		return nil, fmt.Errorf("%s is of model %d, which is later than %d", path, result.Model, s.Model)
	}
	return &result, nil
}

func decode(decoder *json.Decoder, result *Result, detail Detail) error {
	if detail == WithSeries {
		return decoder.Decode(result)
	}
	wanted := map[json.Token]any{
		"format": &result.Format, "model": &result.Model, "build": &result.Build, "scenario": &result.Scenario,
		"digest": &result.Digest, "warnings": &result.Warnings, "metrics": &result.Metrics,
	}
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for len(wanted) > 0 {
		name, err := decoder.Token()
		if err != nil {
			return err
		}
		field, ok := wanted[name]
		if !ok {
			field = new(json.RawMessage)
		}
		if err := decoder.Decode(field); err != nil {
			return err
		}
		delete(wanted, name)
	}
	return nil
}

// ResultFile is the name of the result in the folder of a single run.
const ResultFile = "result.json"

// ReadResult reads what `run --json` prints. A missing file gives fs.ErrNotExist.
func ReadResult(path string) (*Result, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	} else if err != nil {
		return nil, input.Errorf("%v", err)
	}
	var result Result
	err = json.Unmarshal(text, &result)
	if result.Format > Format {
		return nil, newerFormat(path, result.Format)
	}
	if err != nil || result.Format < 1 || !consistent(&result) {
		return nil, input.ErrorAt(path, 0,
			"this is not a whole result of driftsim; remove it and run the scenario again")
	}
	return &result, nil
}

// consistent tells whether lists that go together are equally long.
func consistent(r *Result) bool {
	all := func(length int, others ...int) bool {
		for _, other := range others {
			if other != length {
				return false
			}
		}
		return true
	}
	n := r.Nodes
	ok := all(len(n.Label), len(n.X), len(n.Y), len(n.Present), len(n.Answered), len(n.Holds))
	for _, counts := range r.Series.Replicas {
		ok = ok && len(counts) == len(r.Series.Time)
	}
	if o := r.Series.Optimum; o != nil {
		ok = ok && len(o.Items) == len(r.Series.Replicas)
		for _, i := range o.Items {
			ok = ok && all(len(o.Time), len(i.Replicas), len(i.CostRatio), len(i.Gap), len(i.ChiSquare),
				len(i.ChiSquareCounts), len(i.ChiSquareRandom), len(i.PValue))
		}
	}
	return ok
}
