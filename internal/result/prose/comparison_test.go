package prose

import (
	"slices"
	"testing"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect/inspecttest"
)

func TestAContrastNamesItsDifferenceTheRightWayRound(t *testing.T) {
	c, q := inspecttest.Comparison(t)
	contrast := c.Contrasts[0]
	d := &contrast.Differences[q]
	d.A, d.B, d.Ratio, d.Adjusted = 0.2, 0.8, between(4, 3, 5), 0.049
	inspecttest.Says(t, ContrastHeadline(c, contrast).String(),
		"fast differs: the mobile D is 0.800 µm²/s against 0.200 µm²/s in slow, ×4.00 (3.00–5.00), adjusted p = 0.049.")
	d.Adjusted = 0.051
	inspecttest.Says(t, ContrastHeadline(c, contrast).String(), "No clear difference between fast and slow")
	if codes := Codes(ComparisonCaveats(c, contrast)); !slices.Equal(codes, []string{"few_cells"}) {
		t.Errorf("the warnings are %v", codes)
	}
}

func TestAFractionChangesByPoints(t *testing.T) {
	value, interval := Change(population.Difference{Measure: population.MeasureShare, Change: between(0.12, -0.01, 0.25)})
	if value != "+12.0" || interval != "-1.0 to +25.0" {
		t.Errorf("got %s (%s)", value, interval)
	}
}

func TestCellsThatWereFilmedDifferentlyPutAContrastInDoubt(t *testing.T) {
	c, _ := inspecttest.Comparison(t)
	c.Conditions[1].Cells[0].Dt = 0.05
	inspecttest.Says(t, ContrastHeadline(c, c.Contrasts[0]).Lead, "In doubt.")
	inspecttest.Says(t, ComparisonCaveats(c, c.Contrasts[0])[0].Text, "frame interval 50.0 ms against 25.0 ms")
}

func TestACaveatIsSaidOnceWithTheFilesThatItHoldsFor(t *testing.T) {
	drifts, note := Caveat{CaveatDrift, "It drifts."}, Caveat{CaveatNote, "A note."}
	got := Texts(OnceEach([]string{"a", "b", "c"}, [][]Caveat{{note, drifts}, {note}, {note, drifts}}))
	if !slices.Equal(got, []string{"a and c: It drifts.", "A note."}) {
		t.Errorf("got %q", got)
	}
}
