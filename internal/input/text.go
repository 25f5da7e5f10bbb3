package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"

	"golang.org/x/text/encoding"
	"golang.org/x/text/transform"
)

// HeadBytes is how far Text.Head looks ahead.
const HeadBytes = 256 << 10

// Text streams a file as UTF-8 with LF line ends, whatever its compression and encoding.
// Read it either by lines, with Next, or as an io.Reader.
type Text struct {
	path    string
	file    *os.File
	reader  *bufio.Reader
	tidier  tidier
	line    []byte
	long    []byte // holds a line that exceeds the reader's buffer
	number  int    // of the current line
	unended bool   // the current line has no line end
	err     error
}

// Open starts reading a file. encodingName may be empty, to tell the encoding from the content.
func Open(path, encodingName string) (*Text, error) {
	return open(path, encodingName, MaxUnpackedBytes)
}

// ReadText returns a small text file as UTF-8 with LF line ends.
func ReadText(path string) ([]byte, error) {
	text, err := open(path, "", MaxTextBytes)
	if err != nil {
		return nil, err
	}
	defer text.Close()
	return io.ReadAll(text)
}

// CheckEncoding tells whether Open knows an encoding's name.
func CheckEncoding(name string) error {
	if name == "" {
		return nil
	}
	_, err := lookUpEncoding(name)
	return err
}

func open(path, encodingName string, limit int64) (*Text, error) {
	text := &Text{path: path}
	var err error
	if text.file, err = os.Open(path); err != nil {
		return nil, explain(path, err, 0)
	}
	if err := text.start(encodingName, limit); err != nil {
		text.Close()
		return nil, explain(path, err, 0)
	}
	return text, nil
}

func (t *Text) start(encodingName string, limit int64) error {
	info, err := t.file.Stat()
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return folderProblem(t.path)
	case info.Size() > limit:
		return tooLarge(limit)
	}
	var named encoding.Encoding
	if encodingName != "" {
		if named, err = lookUpEncoding(encodingName); err != nil {
			return err
		}
	}
	plain, err := unpack(t.file, limit)
	if err != nil {
		return err
	}
	head, _ := plain.Peek(sniffBytes) // a failure comes again, with its line, when reading gets there
	chosen, err := chooseEncoding(head, named)
	if err != nil {
		return err
	}
	var decoded io.Reader = plain
	if chosen != nil {
		decoded = chosen.NewDecoder().Reader(plain)
	}
	t.reader = bufio.NewReaderSize(transform.NewReader(decoded, &t.tidier), HeadBytes)
	return nil
}

// Close releases the file.
func (t *Text) Close() { _ = t.file.Close() }

// Path is the name that the file was opened by.
func (t *Text) Path() string { return t.path }

// Guessed tells whether bytes so far were not UTF-8, and were read as Windows-1252.
func (t *Text) Guessed() bool { return t.tidier.guessed }

// Head shows up to HeadBytes of the unread text without consuming it. It ends with a whole line,
// unless one line fills most of it.
func (t *Text) Head() string {
	head, _ := t.reader.Peek(HeadBytes) // a failure comes again when reading gets there
	if end := bytes.LastIndexByte(head, '\n'); len(head) == HeadBytes && end >= HeadBytes/2 {
		head = head[:end+1]
	}
	return string(head)
}

// Read implements io.Reader.
func (t *Text) Read(p []byte) (int, error) {
	n, err := t.reader.Read(p)
	t.number += bytes.Count(p[:n], []byte{'\n'})
	if err != nil && !errors.Is(err, io.EOF) {
		err = explain(t.path, err, t.number+1)
	}
	return n, err
}

// Next moves to the next line. When it returns false, see Err.
func (t *Text) Next() bool {
	if t.err != nil {
		return false
	}
	line, err := t.reader.ReadSlice('\n')
	if errors.Is(err, bufio.ErrBufferFull) {
		t.long = append(t.long[:0], line...)
		for errors.Is(err, bufio.ErrBufferFull) {
			line, err = t.reader.ReadSlice('\n')
			if len(t.long)+len(line) > MaxLineBytes {
				t.err = ErrorAt(t.path, t.number+1, "the line is longer than the limit of %s; "+
					"check that this is the right file", FormatBytes(MaxLineBytes))
				return false
			}
			t.long = append(t.long, line...)
		}
		line = t.long
	}
	if err != nil && !errors.Is(err, io.EOF) {
		t.err = explain(t.path, err, t.number+1)
		return false
	}
	if len(line) == 0 {
		return false
	}
	t.number++
	t.unended = err != nil
	t.line = bytes.TrimRight(line, "\n\x1a") // DOS programs end a file with Ctrl-Z
	return true
}

// Line is the current line, without its line end.
func (t *Text) Line() string { return string(t.line) }

// LineNumber counts from 1.
func (t *Text) LineNumber() int { return t.number }

// Err is the failure that stopped Next, if any.
func (t *Text) Err() error { return t.err }

// Errorf reports bad input on the current line.
func (t *Text) Errorf(format string, args ...any) error {
	if t.unended {
		format += " (the file ends within this line: is it truncated?)"
	}
	return ErrorAt(t.path, t.number, format, args...)
}

// ErrorAt reports bad input on a line, or with 0 in the file as a whole.
func (t *Text) ErrorAt(line int, format string, args ...any) error {
	return ErrorAt(t.path, line, format, args...)
}

// Unended tells that the current line is the last, and has no line end.
func (t *Text) Unended() bool { return t.unended }

// explain words a failure to open or read the file.
func explain(path string, err error, line int) error {
	var (
		system     *fs.PathError
		badDeflate flate.CorruptInputError
		badBzip    bzip2.StructuralError
	)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return ErrorAt(path, 0, "no such file; %s", missingFileRemedy(path))
	case errors.As(err, &system):
		return ErrorAt(path, 0, "cannot read the file: %v", system.Err)
	case errors.Is(err, io.ErrUnexpectedEOF):
		return ErrorAt(path, line, "the compressed file is truncated; copy or make it again")
	case errors.Is(err, gzip.ErrChecksum), errors.Is(err, gzip.ErrHeader), errors.As(err, &badDeflate),
		errors.As(err, &badBzip):
		return ErrorAt(path, line, "the compressed file is damaged (%v); copy or make it again", err)
	}
	return ErrorAt(path, line, "%v", err)
}

func missingFileRemedy(path string) string {
	entries, _ := os.ReadDir(filepath.Dir(path)) // without a listing there is just no suggestion
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	if near := Nearest(filepath.Base(path), names); near != "" && near != filepath.Base(path) {
		return "did you mean " + strconv.Quote(near) + "?"
	}
	return "check the path"
}
