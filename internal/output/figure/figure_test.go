package figure

import (
	"fmt"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
)

func TestEachMotionHasItsOwnSymbol(t *testing.T) {
	taken := map[string]analysis.Motion{}
	for _, m := range analysis.Motions() {
		if m == analysis.MotionTooShort { // those are small dots
			continue
		}
		symbol := fmt.Sprintf("%#v", glyphOf(drawing.InkOf(m)))
		if other, known := taken[symbol]; known {
			t.Errorf("%s and %s share a symbol", m, other)
		}
		taken[symbol] = m
	}
}

func TestShortTracksLieUnderTheResults(t *testing.T) {
	order := ""
	for _, s := range layered([]chart.Series{
		{Name: "corral ", Kind: chart.Marks}, {Name: "free ", Kind: chart.Marks}, {Name: "short ", Kind: chart.Dots},
	}) {
		order += s.Name
	}
	if order != "short free corral " {
		t.Errorf("they are drawn as %s", order)
	}
}

func TestPanelLettersGoOnPastZ(t *testing.T) {
	for panel, want := range map[int]string{0: "a", 25: "z", 26: "aa", 53: "bb"} {
		if got := PanelLetter(panel); got != want {
			t.Errorf("panel %d is %s", panel, got)
		}
	}
}

func TestTheNumbersOfAFigureAreNoLogarithmsAndMissNoPoint(t *testing.T) {
	thinned := chart.Series{Name: "path", X: []float64{0}, Y: []float64{5}}
	thinned.Whole = func() (x, y []float64) { return []float64{0, 2}, []float64{5, 6} }
	var out strings.Builder
	if err := (Figure{Charts: []chart.Chart{{Title: "T", LogX: true, Series: []chart.Series{thinned}}}}).Write(&out, "csv"); err != nil {
		t.Fatal(err)
	}
	inspecttest.Says(t, out.String(), "\na,T,path,1,5,", "\na,T,path,100,6,")
}

func TestTheFigureOfATrackHasItsEstimates(t *testing.T) {
	in, r := inspecttest.Track(t, inspecttest.Source(1, nil))
	found := inspect.Findings{Full: r}
	var out strings.Builder
	if err := OfTrack(in, found, drawing.NewSketch(in).Charts(found)).Write(&out, "svg"); err != nil {
		t.Fatal(err)
	}
	inspecttest.Says(t, out.String(), "simulated.csv, track 1, axis xy, 100 points", "Innovation covariance S",
		fmt.Sprintf(">%.0f<", 1e3*r.Raw.Radius()), fmt.Sprintf(">%.0f<", 1e3*r.Corrected.Radius()))
}
