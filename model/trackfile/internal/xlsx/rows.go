package xlsx

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// ErrTooWide says that a sheet has cells past the limit on columns, or is little but empty cells.
var ErrTooWide = errors.New("too many columns")

// mostPadding bounds the empty cells of a sheet, beyond 16 for each cell that is written.
const mostPadding = 20_000_000

// Rows streams one sheet.
type Rows struct {
	// Hidden counts the rows so far that the sheet does not show.
	Hidden int

	book       *Book
	part       string
	decoder    *xml.Decoder
	maxColumns int
	// number is that of the last row read, and pending says that its cells are yet to come.
	number  int
	pending bool
	cells   [][]byte
	text    []byte
	// padding counts the empty cells that rows have been filled out with.
	padding int
	merges
}

// Rows opens a sheet, whose rows may have so many columns.
func (b *Book) Rows(s Sheet, maxColumns int) (*Rows, error) {
	d, err := b.decoder(s.part)
	return &Rows{book: b, part: s.part, decoder: d, maxColumns: maxColumns}, err
}

// Next returns the cells of the next row and its number, and then io.EOF. One
// empty row stands for any run of them. Numbers have all their digits, and those
// shown as dates or times are written as hours:minutes:seconds. A cell that is merged down
// over several rows is in each. The cells last until the next call.
func (r *Rows) Next() (cells [][]byte, number int, err error) {
	r.cells, r.text = r.cells[:0], r.text[:0]
	if !r.pending {
		before := r.number
		err = r.findRow()
		r.pending = err == nil && r.number > before+1
		if r.pending {
			return nil, before + 1, nil
		}
	}
	r.pending = false
	if err == nil {
		err = r.readCells()
	}
	if err == nil {
		err = r.fillMerged()
	}
	if err != nil && err != io.EOF && err != ErrTooWide {
		err = &Damage{r.part, r.number, err}
	}
	return r.cells, r.number, err
}

// token fails at the end of the part, which no sheet's rows reach.
func (r *Rows) token() (xml.Token, error) {
	token, err := r.decoder.RawToken()
	if err == io.EOF {
		err = io.ErrUnexpectedEOF
	}
	return token, err
}

func (r *Rows) findRow() error {
	for r.decoder != nil {
		token, err := r.token()
		if err != nil {
			return err
		}
		if e, ok := token.(xml.StartElement); ok && e.Name.Local == "row" {
			stated, _ := strconv.Atoi(attribute(e, "r")) // it may be left out
			r.number = max(stated, r.number+1)
			if hidden, _ := strconv.ParseBool(attribute(e, "hidden")); hidden { // it is mostly left out
				r.Hidden++
			}
			return nil
		}
		if e, ok := token.(xml.EndElement); ok && e.Name.Local == "worksheet" {
			// Only reading to the end checks the archive's checksum.
			for err == nil {
				_, err = r.decoder.RawToken()
			}
			r.decoder = nil
			return err
		}
	}
	return io.EOF
}

func (r *Rows) readCells() error {
	for column := 0; ; {
		token, err := r.token()
		if err != nil {
			return err
		}
		switch e := token.(type) {
		case xml.EndElement:
			if e.Name.Local == "row" {
				return nil
			}
		case xml.StartElement:
			if e.Name.Local == "row" {
				return errors.New("a row starts inside another")
			}
			if e.Name.Local == "c" {
				column = max(columnOf(attribute(e, "r")), column+1)
				if err := r.readCell(e, column); err != nil {
					return err
				}
			}
		}
	}
}

// columnOf returns the column of a reference such as "AB7", counted from 1, or 0 if it has none.
func columnOf(reference string) (column int) {
	for i := 0; i < min(len(reference), 5) && reference[i] >= 'A' && reference[i] <= 'Z'; i++ {
		column = 26*column + int(reference[i]-'A') + 1
	}
	return column
}

func (r *Rows) readCell(e xml.StartElement, column int) (err error) {
	from := len(r.text)
	r.text, err = appendText(r.text, r.decoder)
	// A formula may work out to an empty text.
	if err != nil || len(r.text) == from || attribute(e, "t") == "str" && string(r.text[from:]) == Unevaluated {
		return err
	}
	cell := r.text[from:len(r.text):len(r.text)]
	switch kind := attribute(e, "t"); kind {
	case "s":
		index, err := strconv.Atoi(string(cell))
		if err != nil || index < 0 || index >= len(r.book.strings) {
			return fmt.Errorf("cell %s names a text that is missing", attribute(e, "r"))
		}
		cell = r.book.strings[index]
	case "", "n":
		style, _ := strconv.Atoi(attribute(e, "s")) // none is style 0
		if style >= 0 && style < len(r.book.isTime) && r.book.isTime[style] {
			cell = clockTime(cell)
		}
	}
	// A long shared text costs its length each time that it is used.
	r.padding += column - len(r.cells) - 17 + len(cell)/8
	if column > r.maxColumns || r.padding > mostPadding {
		return ErrTooWide
	}
	r.cells = append(append(r.cells, make([][]byte, column-1-len(r.cells))...), cell)
	return nil
}

// clockTime writes a number of days as hours:minutes:seconds, to the digits that it can hold.
func clockTime(cell []byte) []byte {
	days, err := strconv.ParseFloat(string(cell), 64)
	if err != nil || !(days >= 0 && days < 1e6) {
		return cell
	}
	perSecond := 1e7
	if days > 100 {
		perSecond = 1e4
	}
	ticks := math.Round(days * 86400 * perSecond)
	minutes := math.Floor(ticks / (60 * perSecond))
	return fmt.Appendf(nil, "%d:%02d:%010.7f", int(minutes)/60, int(minutes)%60, (ticks-minutes*60*perSecond)/perSecond)
}
