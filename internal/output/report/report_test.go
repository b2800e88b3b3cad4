package report

import (
	"fmt"
	"html"
	"strings"
	"testing"

	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
	"github.com/corral/corral/internal/source"
)

func pageOf(t *testing.T, conditions ...source.Condition) string {
	t.Helper()
	p, err := Make(t.Context(), inspect.Work{}, Request{Conditions: conditions})
	var out strings.Builder
	if err != nil || p.Write(&out) != nil {
		t.Fatal("the page cannot be made or written: ", err)
	}
	return html.UnescapeString(out.String())
}

func TestTheReportOfConditionsGivesTheirComparison(t *testing.T) {
	c, q := inspecttest.Comparison(t)
	d := c.Contrasts[0].Differences[q]
	inspecttest.Says(t, pageOf(t, inspecttest.Conditions()...), "<strong>fast differs:</strong>",
		fmt.Sprintf("the mobile D is %.3f µm²/s against %.3f µm²/s in slow", d.B, d.A), fmt.Sprintf("×%.2f", d.B/d.A),
		"25.0 ms", "under three cells")
}

func TestTheReportOfATrackSetsRawAgainstCorrected(t *testing.T) {
	src := inspecttest.Source(1, nil)
	_, r := inspecttest.Track(t, src)
	cell := func(length float64) string { return fmt.Sprintf(">%.0f</td>", 1e3*length) }
	inspecttest.Says(t, pageOf(t, source.Condition{Path: "one", Parts: src.All()}),
		fmt.Sprintf("L = %.0f nm", 1e3*r.Best.L.Value), cell(r.Raw.Radius()), cell(r.Corrected.Radius()))
}
