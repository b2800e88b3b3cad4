package record

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Format is a way to write rows.
type Format string

// The formats.
const (
	Table Format = "table"
	CSV   Format = "csv"
	JSON  Format = "json"
)

// Record is a row of output. The names and the order of its fields are promised to users.
type Record interface{ fields(to *fieldWriter) }

// fieldWriter receives a record's fields.
type fieldWriter struct {
	format Format
	ascii  bool
	names  bool // write the names alone, as a CSV header
	out    []byte
	fields int
}

// start writes what goes before a value, and reports whether the value is wanted.
func (r *fieldWriter) start(name string, defined bool) bool {
	r.fields++
	if r.fields > 1 {
		r.out = append(r.out, ',')
	}
	switch {
	case r.names:
		r.out = append(r.out, name...)
	case r.format == JSON:
		r.out = append(append(append(r.out, '"'), name...), `":`...)
		if !defined {
			r.out = append(r.out, "null"...)
		}
	}
	return defined && !r.names
}

func (r *fieldWriter) number(name string, v float64) {
	if r.start(name, show.Defined(v)) {
		r.out = strconv.AppendFloat(r.out, v, 'g', 12, 64)
	}
}

func (r *fieldWriter) count(name string, n int) { r.number(name, float64(n)) }

// interval writes name_lo and name_hi.
func (r *fieldWriter) interval(name string, i analysis.Interval) {
	r.number(name+"_lo", i.Lo)
	r.number(name+"_hi", i.Hi)
}

// estimate writes name, name_lo and name_hi.
func (r *fieldWriter) estimate(name string, e analysis.Estimate) {
	r.number(name, e.Value)
	r.interval(name, e.Interval)
}

// best writes name_best, name_lo and name_hi.
func (r *fieldWriter) best(name string, e analysis.Estimate) {
	r.number(name+"_best", e.Value)
	r.interval(name, e.Interval)
}

func (r *fieldWriter) units(u model.Units) {
	r.text("length_unit", u.Length)
	r.text("time_unit", u.Time)
}

func (r *fieldWriter) text(name, s string) {
	switch {
	case !r.start(name, s != ""):
	case r.format == JSON:
		r.out = appendJSON(r.out, s, r.ascii)
	case r.ascii:
		r.out = append(r.out, csvCell(show.ASCII(s))...)
	default:
		r.out = append(r.out, csvCell(s)...)
	}
}

func (r *fieldWriter) list(name string, codes []string) {
	switch {
	case !r.start(name, true):
	case r.format == CSV:
		r.out = append(r.out, strings.Join(codes, ";")...)
	case len(codes) == 0:
		r.out = append(r.out, "[]"...)
	default:
		r.out = append(r.out, `["`+strings.Join(codes, `","`)+`"]`...)
	}
}

// appendJSON writes a string with every character escaped that could steer a terminal,
// or with ascii every one past 7 bits. encoding/json would let DEL and the C1 controls through.
func appendJSON(out []byte, s string, ascii bool) []byte {
	out = append(out, '"')
	for _, c := range s {
		switch {
		case c == '"' || c == '\\':
			out = append(out, '\\', byte(c))
		case c >= ' ' && c <= '~':
			out = append(out, byte(c))
		case !ascii && !show.Steers(c):
			out = utf8.AppendRune(out, c)
		default:
			for _, unit := range utf16.AppendRune(nil, c) {
				out = fmt.Appendf(out, `\u%04x`, unit)
			}
		}
	}
	return append(out, '"')
}

// csvCell quotes a cell, and puts an apostrophe before what a spreadsheet would run as a formula.
func csvCell(s string) string {
	s = show.Clean(s)
	bare := strings.TrimSpace(s)
	negativeNumber := strings.HasPrefix(bare, "-") && strings.Trim(bare[1:], "0123456789.") == ""
	if len(bare) > 1 && strings.ContainsAny(bare[:1], "=+-@") && !negativeNumber {
		s = "'" + s
	}
	if strings.ContainsAny(s, `,;"`) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

// Encoder streams rows as CSV or JSON.
type Encoder struct {
	W      io.Writer
	Format Format
	// Kind is any record of the kind that is written. It gives the header.
	Kind  Record
	ASCII bool
	rows  int
}

// Encode returns a row's text. It may be called from many goroutines.
func (e *Encoder) Encode(row Record) []byte {
	r := fieldWriter{format: e.Format, ascii: e.ASCII, out: make([]byte, 0, 1024)}
	row.fields(&r)
	return r.out
}

func (e *Encoder) header() []byte {
	r := fieldWriter{format: CSV, names: true}
	e.Kind.fields(&r)
	return append(r.out, '\n')
}

// Write writes rows that Encode has made, in one piece.
func (e *Encoder) Write(rows ...[]byte) error {
	var out []byte
	for _, row := range rows {
		e.rows++
		switch {
		case e.Format == CSV && e.rows == 1:
			out = e.header()
		case e.Format == JSON && e.rows == 1:
			out = append(out, "[\n{"...)
		case e.Format == JSON:
			out = append(out, ",\n{"...)
		}
		out = append(out, row...)
		if e.Format == JSON {
			out = append(out, '}')
		} else {
			out = append(out, '\n')
		}
	}
	_, err := e.W.Write(out)
	return err
}

// Close ends the document, which is valid even with no rows.
func (e *Encoder) Close() (err error) {
	switch {
	case e.Format == JSON && e.rows == 0:
		_, err = io.WriteString(e.W, "[]\n")
	case e.Format == JSON:
		_, err = io.WriteString(e.W, "\n]\n")
	case e.rows == 0:
		_, err = e.W.Write(e.header())
	}
	return err
}

// WriteEach encodes and writes the records.
func (e *Encoder) WriteEach(records ...Record) error {
	for _, r := range records {
		if err := e.Write(e.Encode(r)); err != nil {
			return err
		}
	}
	return nil
}

// WriteAll writes the records, of which there must be one at least, as a whole document.
func WriteAll(w io.Writer, format Format, records []Record) error {
	e := Encoder{W: w, Format: format, Kind: records[0]}
	return cmp.Or(e.WriteEach(records...), e.Close())
}
