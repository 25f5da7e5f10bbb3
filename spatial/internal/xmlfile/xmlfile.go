// Package xmlfile streams the elements of a user's XML file, and words what is wrong with it.
package xmlfile

import (
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/driftsim/driftsim/internal/input"
)

// maxDepth is far beyond the nesting of any trace or map.
const maxDepth = 100

// Reader keeps only the path to the current element, so a file of any size costs little memory.
type Reader struct {
	// Comment is the last one before the root, where SUMO records its options.
	Comment string

	text    *input.Text
	decoder *xml.Decoder
	path    []string   // lower-case names, from the root to the current element
	attrs   []xml.Attr // of the element that opened last
	pending int        // bytes read since the last token
}

var (
	prolog   = input.Pattern(`(?s)^\s*(<\?.*?\?>|<!--.*?-->|<![^>]*>)`)
	rootName = input.Pattern(`^\s*<(?:[\w.-]+:)?([\w.-]+)`)
)

// Root is the lower-case name of the first element in the start of a file; empty if there is none.
func Root(head string) string {
	for before := prolog().FindString(head); before != ""; before = prolog().FindString(head) {
		head = head[len(before):]
	}
	if match := rootName().FindStringSubmatch(head); match != nil {
		return strings.ToLower(match[1])
	}
	return ""
}

// NewReader starts at the beginning of a text.
func NewReader(text *input.Text) *Reader {
	r := &Reader{text: text}
	r.decoder = xml.NewDecoder(r)
	r.decoder.Entity = xml.HTMLEntity
	r.decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return r
}

// Read feeds the decoder, which would otherwise buffer a token of any size.
func (r *Reader) Read(p []byte) (int, error) {
	if r.pending > input.MaxLineBytes {
		return 0, r.Errorf("a tag or text is longer than the limit of %s; check that this is the right file",
			input.FormatBytes(input.MaxLineBytes))
	}
	n, err := r.text.Read(p)
	r.pending += n
	return n, err
}

// Walk calls opened at the start of each element, the root included, and closed at its end, with the
// text that follows its last child. That element is then the current one.
func (r *Reader) Walk(opened func() error, closed func(content string) error) error {
	var content []byte
	for rooted := false; ; {
		token, err := r.decoder.Token()
		if errors.Is(err, io.EOF) && rooted {
			return nil
		}
		if err != nil {
			return r.explain(err)
		}
		r.pending = 0
		switch token := token.(type) {
		case xml.Comment:
			if !rooted {
				r.Comment = string(token)
			}
		case xml.CharData:
			if len(content) <= input.MaxLineBytes {
				content = append(content, token...)
			}
		case xml.StartElement:
			content, rooted = content[:0], true
			r.path, r.attrs = append(r.path, strings.ToLower(token.Name.Local)), token.Attr
			if len(r.path) > maxDepth {
				return r.Errorf("elements nest deeper than the limit of %d; check that this is the right file",
					maxDepth)
			}
			err = opened()
		case xml.EndElement:
			err = closed(string(content))
			content, r.path = content[:0], r.path[:len(r.path)-1]
		}
		if err != nil {
			return err
		}
	}
}

func (r *Reader) explain(err error) error {
	var syntax *xml.SyntaxError
	switch {
	case input.IsError(err):
		return err
	case errors.Is(err, io.EOF):
		return r.text.ErrorAt(0, "the file holds no XML elements; "+
			"check that it is complete, and mobility.format if you set it")
	case errors.As(err, &syntax) && strings.HasPrefix(syntax.Msg, "unexpected EOF"):
		return r.Errorf("the file is truncated: it ends within an element; " +
			"let the program that writes it finish, or copy it again")
	case errors.As(err, &syntax):
		return r.Errorf("malformed XML: %s; correct it, or export the file again", syntax.Msg)
	}
	return r.Errorf("%v; export the file again", err)
}

// Line is the line that reading has reached.
func (r *Reader) Line() int {
	line, _ := r.decoder.InputPos()
	return line
}

// Errorf reports bad input on that line.
func (r *Reader) Errorf(format string, args ...any) error {
	return r.text.ErrorAt(r.Line(), format, args...)
}

// Path is the lower-case names from the root to the current element.
func (r *Reader) Path() []string { return r.path }

// Name is that of the current element.
func (r *Reader) Name() string { return r.path[len(r.path)-1] }

// Parent is the name of the element that holds the current one; empty for the root.
func (r *Reader) Parent() string {
	if len(r.path) < 2 {
		return ""
	}
	return r.path[len(r.path)-2]
}

// Attribute is one of the element that opened last; empty if it has none of that name.
func (r *Reader) Attribute(name string) string {
	for _, attribute := range r.attrs {
		if strings.EqualFold(attribute.Name.Local, name) {
			return strings.TrimSpace(attribute.Value)
		}
	}
	return ""
}
