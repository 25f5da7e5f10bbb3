package input

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const sniffBytes = 1024

// unpack undoes compression, told from the content, and enforces the size limits.
func unpack(file io.Reader, limit int64) (*bufio.Reader, error) {
	packed := &meter{source: file, limit: limit}
	raw := bufio.NewReaderSize(packed, 64<<10)
	head, err := raw.Peek(sniffBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	var plain io.Reader
	switch {
	case bytes.HasPrefix(head, []byte("\x1f\x8b")):
		if plain, err = gzip.NewReader(raw); err != nil {
			return nil, err
		}
	case len(head) > 10 && string(head[:3]) == "BZh" && string(head[4:10]) == "1AY&SY":
		plain = bzip2.NewReader(raw)
	default:
		return raw, nil
	}
	return bufio.NewReaderSize(&meter{source: plain, limit: limit, packed: packed}, 64<<10), nil
}

// meter counts bytes, and fails past a limit. Its failure is permanent, so a peek cannot lose it.
type meter struct {
	source       io.Reader
	count, limit int64
	packed       *meter // the compressed bytes behind source, if any
	err          error
}

func (m *meter) Read(p []byte) (n int, err error) {
	if m.err != nil {
		return 0, m.err
	}
	n, m.err = m.source.Read(p)
	m.count += int64(n)
	switch {
	case m.count > m.limit:
		m.err = tooLarge(m.limit)
	case m.packed != nil && m.count > MaxLineBytes && m.count/MaxPackingRatio > m.packed.count:
		m.err = fmt.Errorf("the file unpacks to more than %d times its size, which is the limit; "+
			"if it is genuine, unpack it first", MaxPackingRatio)
	}
	return n, m.err
}

func tooLarge(limit int64) error {
	return fmt.Errorf("the file holds more than the limit of %s; check that it is the right file, or cut it down",
		FormatBytes(limit))
}

var foreignFiles = []struct{ magic, problem string }{
	{"PK\x03\x04", "this is a zip archive or a workbook; unpack it, or save the sheet as CSV"},
	{"\xd0\xcf\x11\xe0", "this is an Excel or Word file; save it as CSV or plain text"},
	{"\xfd7zXZ", "this is an xz archive; unpack it, or pack it with gzip"},
	{"\x28\xb5\x2f\xfd", "this is a zstd archive; unpack it, or pack it with gzip"},
	{"7z\xbc\xaf", "this is a 7z archive; unpack it first"},
	{"\x1f\x8b", "the file is compressed twice; unpack it once"},
	{"{\\rtf", "this is rich text (RTF); save it as plain text"},
	{"version https://git-lfs", "this is a Git LFS pointer, not the data; run git lfs pull"},
}

var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

var declaredEncoding = Pattern(`^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)`)

// chooseEncoding believes a byte-order mark, then the user, then the file's own declaration.
// It returns nil for UTF-8 that may turn out to be a legacy code page.
func chooseEncoding(head []byte, named encoding.Encoding) (encoding.Encoding, error) {
	for _, foreign := range foreignFiles {
		if bytes.HasPrefix(head, []byte(foreign.magic)) {
			return nil, errors.New(foreign.problem)
		}
	}
	if len(head) > 262 && string(head[257:262]) == "ustar" {
		return nil, errors.New("this is a tar archive; unpack it, or end its name with .tar or .tar.gz")
	}
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(head, []byte(bom.mark)) {
			return bom.encoding, nil
		}
	}
	if bytes.HasPrefix(head, []byte(byteOrderMark)) {
		return nil, nil
	}
	if named != nil {
		return named, nil
	}
	var zeros [2]int
	controls := 0
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
		if b < '\t' || b > '\r' && b < 0x1a {
			controls++
		}
	}
	switch {
	case zeros[1] > len(head)/4 && zeros[0] <= len(head)/32:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), nil
	case zeros[0] > len(head)/4 && zeros[1] <= len(head)/32:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), nil
	case controls > 2+len(head)/32:
		return nil, errors.New("this is not a text file; give plain text, which may be packed with gzip")
	}
	// A declaration that could be read as ASCII is wrong if it says UTF-16.
	match := declaredEncoding().FindSubmatch(head)
	if match != nil && !bytes.HasPrefix(bytes.ToLower(match[1]), []byte("utf")) {
		return lookUpEncoding(string(match[1]))
	}
	return nil, nil
}

var windowsPages = map[string]string{
	"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5", "cp874": "windows-874",
	"latin-1": "latin1", "macroman": "macintosh", "utf16": "utf-16",
}

func lookUpEncoding(name string) (encoding.Encoding, error) {
	key := strings.ToLower(strings.TrimSpace(name))
	if alias, ok := windowsPages[key]; ok {
		key = alias
	}
	if found, err := htmlindex.Get(key); err == nil {
		return found, nil
	}
	if found, err := ianaindex.IANA.Encoding(key); err == nil && found != nil {
		return found, nil
	}
	return nil, fmt.Errorf("unknown encoding %s; "+
		"use a name such as utf-8, windows-1252, windows-1251, gbk or shift_jis", Quote(name))
}

const byteOrderMark = "\ufeff"

// tidier yields valid UTF-8 with LF line ends. Bytes that are not UTF-8 are read as Windows-1252.
// Byte-order marks go wherever they stand, since joining files leaves them in the middle.
type tidier struct {
	transform.NopResetter
	afterReturn bool
	guessed     bool
}

func (t *tidier) Transform(dst, src []byte, atEOF bool) (written, read int, err error) {
	if !t.afterReturn && len(src) <= len(dst) && bytes.IndexByte(src, '\r') < 0 &&
		bytes.IndexByte(src, byteOrderMark[0]) < 0 && utf8.Valid(src) {
		return copy(dst, src), len(src), nil
	}
	for read < len(src) {
		if len(dst)-written < utf8.UTFMax {
			return written, read, transform.ErrShortDst
		}
		r, size := utf8.DecodeRune(src[read:])
		if r == utf8.RuneError && size == 1 {
			if !atEOF && !utf8.FullRune(src[read:]) {
				return written, read, transform.ErrShortSrc
			}
			r, t.guessed = charmap.Windows1252.DecodeByte(src[read]), true
		}
		read += size
		switch {
		case r == '\r':
			written += utf8.EncodeRune(dst[written:], '\n')
		case r == '\n' && t.afterReturn, r == '\ufeff':
		default:
			written += utf8.EncodeRune(dst[written:], r)
		}
		t.afterReturn = r == '\r'
	}
	return written, read, nil
}
