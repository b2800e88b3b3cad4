package figure

import (
	"fmt"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/support/chart"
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
