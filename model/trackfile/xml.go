package trackfile

import (
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"golang.org/x/text/transform"
)

// The limits on XML. A token is a tag or a run of text, such as TrackMate's log.
const (
	maxDepth = 64
	maxToken = 64 << 20
)

func looksLikeXML(head []byte) bool {
	head = bytes.TrimSpace(head)
	return len(head) > 1 && head[0] == '<' &&
		(head[1] == '?' || head[1] == '!' || head[1]|0x20 >= 'a' && head[1]|0x20 <= 'z')
}

// xmlStream yields the elements of a document without holding it.
type xmlStream struct {
	decoder *xml.Decoder
	source  *meter
	path    []string // the names of the open elements, in lower case
	attrs   []xml.Attr
	err     error // the first fault
}

func readXML(r *bufio.Reader, o Options) (*File, error) {
	s := &xmlStream{source: &meter{ctx: o.ctx, r: transform.NewReader(r, latinFallback{})}}
	s.decoder = xml.NewDecoder(s.source)
	// The text is UTF-8 by now, whatever its declaration says.
	s.decoder.CharsetReader = func(_ string, r io.Reader) (io.Reader, error) { return r, nil }
	if s.next() && s.path[0] == "trackmate" {
		return readSession(s, o)
	}
	return readDetections(s, o)
}

// next moves to the next element, and reports false at the end or at a fault.
func (s *xmlStream) next() bool {
	for s.err == nil {
		s.source.limit = s.source.read + maxToken
		token, err := s.decoder.Token()
		if syntax := new(xml.SyntaxError); errors.As(err, &syntax) {
			s.err = fault(syntax.Line, fmt.Sprintf("the XML is damaged or cut short (%.80s)", syntax.Msg),
				"Export or copy it again")
		} else if err == io.EOF {
			return false
		} else if err != nil && s.source.read > s.source.limit {
			s.fail("one tag or text is longer than the limit of 64 MiB", "Export the tracks again")
		} else if err != nil {
			s.err = err
		}
		switch element := token.(type) {
		case xml.StartElement:
			s.path, s.attrs = append(s.path, strings.ToLower(element.Name.Local)), element.Attr
			if len(s.path) <= maxDepth {
				return true
			}
			s.fail(fmt.Sprintf("elements are nested deeper than the limit of %d", maxDepth), "Choose a file of tracks")
		case xml.EndElement:
			s.path = s.path[:len(s.path)-1]
		}
	}
	return false
}

func (s *xmlStream) fail(cause, remedy string) {
	if line, _ := s.decoder.InputPos(); s.err == nil {
		s.err = fault(line, cause, remedy)
	}
}

// at reports whether the current element has the name, directly inside parent.
func (s *xmlStream) at(parent, name string) bool {
	n := len(s.path)
	return n > 1 && s.path[n-1] == name && s.path[n-2] == parent
}

func (s *xmlStream) attr(name string) string {
	for _, a := range s.attrs {
		if strings.EqualFold(a.Name.Local, name) {
			return strings.TrimSpace(a.Value)
		}
	}
	return ""
}

// number returns an attribute's value, or NaN if it has none.
func (s *xmlStream) number(name string) float64 {
	cell := trim([]byte(s.attr(name)))
	v, _, ok := parseNumber(cell)
	if ok {
		return v
	}
	if !isMissing(cell) {
		s.fail(fmt.Sprintf("%s is %s, which is not a number", name, quoted(string(cell))),
			"Mend it, or export the tracks again")
	}
	return math.NaN()
}
