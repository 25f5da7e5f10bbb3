package input

import (
	"bytes"
	"compress/gzip"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func packed(text string) string {
	var buffer bytes.Buffer
	writer := gzip.NewWriter(&buffer)
	_, _ = writer.Write([]byte(text))
	_ = writer.Close()
	return buffer.String()
}

func wantError(t *testing.T, err error, says string) {
	t.Helper()
	if !IsError(err) || !strings.Contains(err.Error(), says) {
		t.Errorf("want bad input with %q, got %v", says, err)
	}
}

func TestEverySavedFormReadsTheSame(t *testing.T) {
	want := strings.Repeat("name = \"Zoë\"\n\nx = 12\n", 5000) // long enough to straddle every buffer
	for name, as := range map[string]encoding.Encoding{
		"UTF-8": unicode.UTF8, "with a mark": unicode.UTF8BOM, "Windows-1252": charmap.Windows1252,
		"UTF-16LE": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "UTF-16BE": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 without a mark": unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			saved, err := as.NewEncoder().String(strings.ReplaceAll(want, "\n", end))
			if err != nil {
				t.Fatal(err)
			}
			for _, content := range []string{saved, packed(saved)} {
				if got, err := ReadText(save(t, content)); err != nil || string(got) != want {
					t.Errorf("%s with %q: %.40q, %v", name, end, got, err)
				}
			}
		}
	}
}

func TestUnreadableFiles(t *testing.T) {
	whole := packed(strings.Repeat("some text\n", 1000))
	for says, path := range map[string]string{
		`did you mean "file"`: save(t, "") + "s",
		"folder":              t.TempDir(),
		"workbook":            save(t, "PK\x03\x04rest"),
		"not a text file":     save(t, "\x7fELF\x02\x01\x01\x00\x00\x00\x00"),
		"truncated":           save(t, whole[:len(whole)-12]),
		"damaged":             save(t, whole[:len(whole)-8]+"12345678"),
		"limit of 16MB":       save(t, strings.Repeat(packed(strings.Repeat("a", 1e6)), 17)),
	} {
		_, err := ReadText(path)
		wantError(t, err, says)
	}
}

func TestStreamLimits(t *testing.T) {
	open := func(content string) *Text {
		text, err := Open(save(t, content), "")
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(text.Close)
		return text
	}
	_, err := io.Copy(io.Discard, open(strings.Repeat(packed(strings.Repeat("\n", 1e6)), 100)))
	wantError(t, err, "times its size")

	long := open("short\n" + strings.Repeat("x", MaxLineBytes+1))
	if !long.Next() || long.Next() {
		t.Error("want exactly one line")
	}
	wantError(t, long.Err(), ":2: the line is longer")

	sparse := save(t, "")
	if err := os.Truncate(sparse, MaxUnpackedBytes+1); err != nil {
		t.Fatal(err)
	}
	_, err = Open(sparse, "")
	wantError(t, err, "limit of 16GB")
}

func FuzzReadText(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00", "\xef\xbb\xbf\xeb", packed("a\r"), "<?xml encoding='gbk'?>\xc4\xee"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		text, err := ReadText(save(t, content))
		if err != nil && !IsError(err) || !utf8.Valid(text) || bytes.ContainsRune(text, '\r') {
			t.Errorf("%q, %v", text, err)
		}
	})
}
