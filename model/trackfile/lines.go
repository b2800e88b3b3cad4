package trackfile

import (
	"bufio"
	"bytes"
	"errors"
	"io"
)

// lineReader reads lines that end in LF, CRLF or CR.
type lineReader struct {
	scanner *bufio.Scanner
	number  int  // of the last line read
	cut     bool // that line has no line end, so the file may have been cut short
	joined  []byte
	// plain counts the bytes ahead that hold no CR and no quotation mark, and
	// unquoted says that the last line lay among them.
	plain    int
	unquoted bool
}

func newLineReader(r io.Reader) *lineReader {
	l := &lineReader{scanner: bufio.NewScanner(r)}
	l.scanner.Buffer(make([]byte, 64<<10), maxLine)
	l.scanner.Split(l.split)
	return l
}

func (l *lineReader) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	if l.plain <= 0 {
		l.plain = min(len(data), 1024)
		for _, c := range [...]byte{'\r', '"'} {
			if at := bytes.IndexByte(data[:l.plain], c); at >= 0 {
				l.plain = at
			}
		}
	}
	end := bytes.IndexByte(data[:l.plain], '\n')
	l.unquoted = end >= 0
	if l.unquoted {
		l.plain -= end + 1
		return end + 1, data[:end], nil
	}
	l.plain = 0
	// Searching a block at a time keeps a file with only one kind of line end linear.
	for from := 0; from < len(data); from += 256 {
		block := data[from:min(from+256, len(data))]
		end := bytes.IndexByte(block, '\n')
		if end >= 0 {
			block = block[:end]
		}
		if cr := bytes.IndexByte(block, '\r'); cr >= 0 {
			end = cr
		}
		if end < 0 {
			continue
		}
		end += from
		if data[end] == '\r' && end+1 == len(data) && !atEOF {
			return 0, nil, nil
		}
		if bytes.HasPrefix(data[end:], []byte("\r\n")) {
			return end + 2, data[:end], nil
		}
		return end + 1, data[:end], nil
	}
	l.cut = atEOF && len(data) > 0
	if l.cut {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// next returns a line that is valid until the next call, or io.EOF.
func (l *lineReader) next() ([]byte, error) {
	if l.scanner.Scan() && (!l.cut || l.scanner.Err() == nil) {
		l.number++
		return l.scanner.Bytes(), nil
	}
	switch err := l.scanner.Err(); {
	case err == nil:
		return nil, io.EOF
	case errors.Is(err, bufio.ErrTooLong):
		return nil, fault(l.number+1, "the line is longer than the limit of 1 MiB",
			"Save the table with one point on each line")
	default:
		return nil, err
	}
}

// record is next, but keeps a quoted cell that spans lines in one piece.
func (l *lineReader) record() ([]byte, error) {
	const mostLines = 20
	line, err := l.next()
	if err != nil || l.unquoted || !quoteIsOpen(line) || isComment(line) {
		return line, err
	}
	first := l.number
	l.joined = append(l.joined[:0], line...)
	for quoteIsOpen(l.joined) {
		line, err := l.next()
		if err == io.EOF || l.number-first > mostLines {
			return nil, fault(first, "a quotation mark is never closed", "Close or remove it")
		} else if err != nil {
			return nil, err
		}
		l.joined = append(append(l.joined, ' '), line...)
	}
	l.unquoted = false
	return l.joined, nil
}

// quoteIsOpen reports whether the line ends inside a quoted cell. A mark in the
// middle of a word opens nothing.
func quoteIsOpen(line []byte) bool {
	if bytes.IndexByte(line, '"') < 0 {
		return false
	}
	open, mayOpen := false, true
	for _, c := range line {
		if c == '"' && (open || mayOpen) {
			open, mayOpen = !open, true
		} else {
			mayOpen = c == ',' || c == ';' || c == '\t' || c == '|' || c == ' '
		}
	}
	return open
}

// isComment leaves out "#1" and "#N/A", which start rows of data.
func isComment(line []byte) bool {
	if len(line) == 0 || line[0] != '#' && line[0] != '%' && line[0] != '/' {
		return false
	}
	return line[0] != '/' && !bytes.HasPrefix(line, []byte("#N/A")) &&
		(len(line) < 2 || line[1] < '0' || line[1] > '9') ||
		bytes.HasPrefix(line, []byte("//"))
}
