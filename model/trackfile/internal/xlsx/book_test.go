package xlsx

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
)

// bookOf returns a workbook with one hidden sheet, which has the given content.
func bookOf(t *testing.T, sheet string) *Book {
	t.Helper()
	var data bytes.Buffer
	archive := zip.NewWriter(&data)
	for name, content := range map[string]string{
		"xl/workbook.xml":            `<workbook><sheet name="spots" state="veryHidden" id="a"/></workbook>`,
		"xl/_rels/workbook.xml.rels": `<all><Relationship Id="a" Type="kinds/worksheet" Target="one.xml"/></all>`,
		"xl/sharedStrings.xml":       `<sst><si><t>cell A</t></si></sst>`,
		"xl/one.xml":                 "<worksheet>" + sheet + "</worksheet>",
	} {
		part, _ := archive.Create(name) // a buffer cannot fail
		io.WriteString(part, content)
	}
	archive.Close()
	book, err := Open(data.Bytes(), func(r io.Reader) io.Reader { return r })
	if err != nil {
		t.Fatal(err)
	}
	return book
}

// linesOf returns the rows of its sheet with commas between the cells, and the error that ends them.
func linesOf(book *Book) (lines []string, err error) {
	rows, err := book.Rows(book.Sheets[0], 10)
	for err == nil {
		var cells [][]byte
		if cells, _, err = rows.Next(); err == nil {
			lines = append(lines, string(bytes.Join(cells, []byte(","))))
		}
	}
	return lines, err
}

func TestMergedCellsAndFormulasAreRead(t *testing.T) {
	book := bookOf(t, `<sheetData>
		<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1"><f>1/2</f><v>0.5</v></c></row>
		<row r="2"><c r="B2"><f>1/4</f></c></row>
		<row r="3"><c r="B3"><v>3</v></c></row>
		</sheetData><mergeCells><mergeCell ref="A1:A2"/></mergeCells>`)
	if s := book.Sheets[0]; s.Name != "spots" || !s.Hidden {
		t.Errorf("the sheet is %+v", s)
	}
	want := []string{"cell A,0.5", "cell A," + Unevaluated, ",3"}
	if got, err := linesOf(book); err != io.EOF || !slices.Equal(got, want) {
		t.Errorf("got %q and %v, want %q", got, err, want)
	}
}

func TestADamagedOrWideSheetDoesNotJustEnd(t *testing.T) {
	if _, err := linesOf(bookOf(t, `<sheetData><row r="1"><c r="A1"><v>1</v><`)); !errors.As(err, new(*Damage)) {
		t.Errorf("a damaged sheet gives %v", err)
	}
	wide := bookOf(t, `<sheetData><row r="1"><c r="K1"><v>1</v></c></row></sheetData>`)
	if _, err := linesOf(wide); err != ErrTooWide {
		t.Errorf("an eleventh column gives %v", err)
	}
}
