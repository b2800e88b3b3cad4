// Package report makes the report: one HTML page that stands alone, with no script and nothing to fetch.
//
// Start at [Make]. conditions.go sets out cells and conditions, track.go one track, and methods.go says what
// was done. page.html is the layout. The same request always gives the same bytes.
package report

import (
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/result/prose"
)

// Page is a report that is ready to be written. All its text is escaped then.
type Page struct {
	Title, Subtitle string
	// Answers lead, and Details follow them in plainer type.
	Answers             []prose.Headline
	Details, Weaknesses []string
	Sections            []section
	Methods             string
	Reference           string
	// Command makes the page again, unless CommandCaveat says why it falls short.
	Command, CommandCaveat string
	// Inputs are the files that were read.
	Inputs []input
	// LeftOut says why each file or condition that was read is not in the results.
	LeftOut []error

	figures int
}

// input is a file with its SHA-256.
type input struct{ Name, Checksum string }

type section struct {
	Heading string
	Text    []string
	// Table goes over the figures, and Contrasts and Notes under them.
	Table     *table
	Figures   []illustration
	Contrasts []*table
	Notes     []string
	Downloads []download
}

type table struct {
	Caption string
	Header  []string
	Rows    []row
}

type row struct {
	// Group, unless empty, is a heading over this row and those that follow. Note goes under it.
	Group, Name, Note string
	Cells             []cell
	// Strong rows are bold, and Marked ones tinted.
	Strong, Marked bool
}

type cell struct{ Value, Interval string }

// tableOf takes the first row of some text as the header, and the first column as the rows' names.
func tableOf(text [][]string) *table {
	t := &table{Header: text[0]}
	for _, line := range text[1:] {
		r := row{Name: line[0]}
		for _, value := range line[1:] {
			r.Cells = append(r.Cells, cell{Value: value})
		}
		t.Rows = append(t.Rows, r)
	}
	return t
}

type illustration struct {
	Number  int
	Panels  []panel
	Caption string
}

type panel struct {
	Label string
	SVG   template.HTML
}

// described is a chart with what its figure's caption says of it, which may be nothing.
type described struct {
	chart.Chart
	caption string
}

// namespaces are needless within a page, where they would look like addresses to fetch.
var namespaces = regexp.MustCompile(`\s+xmlns(:xlink)?="http://www.w3.org/[^"]*"`)

// illustrate draws the charts that are not empty as the next figure. Its caption starts with lead.
func (p *Page) illustrate(lead string, charts ...described) (illustration, error) {
	p.figures++
	f := illustration{Number: p.figures, Caption: lead}
	for _, c := range charts {
		if c.IsEmpty() {
			continue
		}
		letter := figure.PanelLetter(len(f.Panels))
		svg, err := figure.PanelSVG(c.Chart, letter)
		if err != nil {
			return f, err
		}
		// PanelSVG has escaped all the text in it.
		f.Panels = append(f.Panels, panel{letter + ": " + c.Title, template.HTML(namespaces.ReplaceAllString(svg, ""))})
		if c.caption != "" {
			f.Caption += " (" + letter + ") " + c.caption
		}
	}
	return f, nil
}

// download is a file that lies within the page.
type download struct {
	Name, File string
	URL        template.URL
}

// csvOf takes one record at least.
func csvOf(name, file string, records []record.Record) download {
	var text strings.Builder
	_ = record.WriteAll(&text, record.CSV, records) // a builder never fails
	url := "data:text/csv;charset=utf-8;base64," + base64.StdEncoding.EncodeToString([]byte(text.String()))
	return download{name, file, template.URL(url)}
}

//go:embed page.html
var layout string

// Write writes the page as HTML.
func (p *Page) Write(w io.Writer) error {
	t, err := template.New("page").Parse(layout)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// CheckName refuses the name of a file that a browser would not open as a page.
func CheckName(name string) error {
	if ending := strings.ToLower(filepath.Ext(name)); ending != ".html" && ending != ".htm" {
		return fmt.Errorf("%s: a report's name must end in .html", name)
	}
	return nil
}
