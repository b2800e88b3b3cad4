// Package xlsx streams the cells of a workbook as text.
//
// excelize would not do: its row reader drops XML errors, so that a damaged
// sheet just ends, tells no cell's number format, and pads rows to any width.
//
// Start at [Open].
package xlsx

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// ErrNumPy says that the archive holds NumPy arrays.
var ErrNumPy = errors.New("a NumPy archive")

// Damage says where a workbook stops making sense.
type Damage struct {
	Part string
	Row  int // zero outside a sheet
	Err  error
}

func (d *Damage) Error() string { return fmt.Sprintf("in %.60q, %.80v", d.Part, d.Err) }

// Unwrap returns the cause, which may be the failure of a guard.
func (d *Damage) Unwrap() error { return d.Err }

// Sheet is a worksheet.
type Sheet struct {
	Name   string
	Hidden bool
	part   string
}

// Book is an open workbook.
type Book struct {
	Sheets []Sheet

	parts   map[string]*zip.File
	guard   func(io.Reader) io.Reader
	strings [][]byte
	isTime  []bool // by cell style
}

// mostSheets bounds the work of looking at each.
const mostSheets = 1000

// Open reads all but the sheets. Every unpacked byte passes through guard, which may stop it.
func Open(data []byte, guard func(io.Reader) io.Reader) (*Book, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, &Damage{Part: "the archive", Err: err}
	}
	b := &Book{parts: map[string]*zip.File{}, guard: guard}
	for _, f := range archive.File {
		if strings.HasSuffix(f.Name, ".npy") {
			return nil, ErrNumPy
		}
		b.parts[strings.ToLower(strings.ReplaceAll(f.Name, `\`, "/"))] = f
	}
	const home = "xl/workbook.xml"
	sheetParts := map[string]string{}
	err = b.eachElement("xl/_rels/workbook.xml.rels", func(_ *xml.Decoder, e xml.StartElement) error {
		target := attribute(e, "Target")
		if !path.IsAbs(target) {
			target = "/xl/" + target
		}
		if path.Base(attribute(e, "Type")) == "worksheet" {
			sheetParts[attribute(e, "Id")] = path.Clean(target)[1:]
		}
		return nil
	})
	err = errors.Join(err, b.eachElement(home, func(_ *xml.Decoder, e xml.StartElement) error {
		if part := sheetParts[attribute(e, "id")]; e.Name.Local == "sheet" && part != "" {
			b.Sheets = append(b.Sheets,
				Sheet{attribute(e, "name"), strings.HasSuffix(strings.ToLower(attribute(e, "state")), "hidden"), part})
		}
		return nil
	}))
	if err == nil && (len(b.Sheets) == 0 || len(b.Sheets) > mostSheets) {
		err = &Damage{Part: home, Err: fmt.Errorf("there are %d worksheets, not 1 to %d", len(b.Sheets), mostSheets)}
	}
	if err != nil {
		return nil, err
	}
	return b, errors.Join(b.readStrings(), b.readStyles())
}

func (b *Book) decoder(part string) (*xml.Decoder, error) {
	content, err := b.open(part)
	if err != nil {
		return nil, err
	}
	return xml.NewDecoder(content), nil
}

func (b *Book) open(part string) (io.Reader, error) {
	f := b.parts[strings.ToLower(part)]
	if f == nil {
		return nil, &Damage{Part: part, Err: errors.New("there is no such part")}
	}
	content, err := f.Open() // over memory, so there is nothing to close
	if err != nil {
		return nil, &Damage{Part: part, Err: err}
	}
	return b.guard(content), nil
}

// eachElement visits the elements of a part. A part that is absent has none.
func (b *Book) eachElement(part string, visit func(*xml.Decoder, xml.StartElement) error) error {
	if b.parts[strings.ToLower(part)] == nil {
		return nil
	}
	d, err := b.decoder(part)
	for err == nil {
		var token xml.Token
		token, err = d.RawToken()
		if e, ok := token.(xml.StartElement); ok {
			err = visit(d, e)
		}
	}
	if err == io.EOF {
		return nil
	}
	return &Damage{Part: part, Err: err}
}

func attribute(e xml.StartElement, name string) string {
	if at := slices.IndexFunc(e.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
		return e.Attr[at].Value
	}
	return ""
}

// Unevaluated stands for a formula whose value was never worked out, as in a workbook that a script wrote.
const Unevaluated = "a formula with no stored value"

// appendText appends the values and texts up to the end of the element that is
// open, less its formula and phonetic hints. A formula with no value gives [Unevaluated].
func appendText(out []byte, d *xml.Decoder) ([]byte, error) {
	wanted, hint, formula, from := false, false, false, len(out)
	for depth := 0; depth >= 0; {
		token, err := d.RawToken()
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			formula = formula || t.Name.Local == "f"
			wanted, hint = t.Name.Local == "v" || t.Name.Local == "t", hint || t.Name.Local == "rPh"
		case xml.EndElement:
			depth--
			wanted, hint = false, hint && t.Name.Local != "rPh"
		case xml.CharData:
			if wanted && !hint {
				out = append(out, t...)
			}
		}
		if err == io.EOF {
			return nil, io.ErrUnexpectedEOF
		} else if err != nil {
			return nil, err
		}
	}
	if formula && len(out) == from {
		return append(out, Unevaluated...), nil
	}
	return out, nil
}

func (b *Book) readStrings() error {
	return b.eachElement("xl/sharedStrings.xml", func(d *xml.Decoder, e xml.StartElement) error {
		if e.Name.Local != "si" {
			return nil
		}
		text, err := appendText(nil, d)
		b.strings = append(b.strings, text)
		return err
	})
}

// literal matches the parts of a number format that show no part of a date.
var literal = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*[^hms\]][^\]]*\]|general`)

var decimals = regexp.MustCompile(`s\]?[.,]0+`)

// readStyles notes which styles show a number as a date or a time.
func (b *Book) readStyles() error {
	custom, inCells := map[int]bool{}, false
	return b.eachElement("xl/styles.xml", func(_ *xml.Decoder, e xml.StartElement) error {
		id, _ := strconv.Atoi(attribute(e, "numFmtId")) // none is the general format, 0
		switch e.Name.Local {
		case "numFmt":
			code := literal.ReplaceAllString(strings.ToLower(attribute(e, "formatCode")), "")
			// A unit may follow a number's digits unquoted, as in 0.000 µm. The only digits of a time follow its seconds.
			hasDigits := strings.ContainsAny(decimals.ReplaceAllString(code, ""), "0#?")
			custom[id] = strings.ContainsAny(code, "ydhms") && !hasDigits
		case "cellXfs", "cellStyleXfs":
			inCells = e.Name.Local == "cellXfs"
		case "xf":
			isTime, defined := custom[id]
			if inCells {
				b.isTime = append(b.isTime, isTime || !defined && (id >= 14 && id <= 22 || id >= 45 && id <= 47))
			}
		}
		return nil
	})
}
