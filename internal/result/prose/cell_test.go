package prose

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

func between(value, lo, hi float64) analysis.Estimate {
	return analysis.Estimate{Value: value, Interval: analysis.Interval{Lo: lo, Hi: hi}}
}

func TestACellWithNoCorralSaysWhatItRulesOut(t *testing.T) {
	for _, c := range []struct {
		most, mostMobile float64
		want             string
	}{
		{0.4, 0.09, "0% (at most 40%) in corrals, 70% (65–75) mobile. Mobile D = 2.00 µm²/s (1.50–2.50); dwell over 0.300 s. " +
			"No corral is shown. At most 9% of the steps could be mobile ones in corrals under 500 nm, and the bound " +
			"molecules move too little to tell."},
		{0.1, 0.09, "No corral is shown. At most 10% of the steps could be in corrals under 500 nm. One under 100 nm, " +
			"or crossed within a frame, counts as bound."},
		{0.001, 0.001, "0% (at most 1%) in corrals"},
		{1, 1, "No corral is shown, but these tracks cannot rule out corrals under 500 nm."},
	} {
		h := CellAnswer{Units: show.UnitsFor(model.Units{Length: model.Micrometre, Time: model.Second}, 0.3)}
		h.Answer = population.Answer{
			Bound: between(0.3, 0.25, 0.35), InCorrals: between(0, 0, c.most), Mobile: between(0.7, 0.65, 0.75),
			L: analysis.Undefined(), MobileD: between(2, 1.5, 2.5), Dwell: between(math.NaN(), 0.3, math.NaN()),
			MostMobileInCorrals: c.mostMobile, CorralsAbove: 0.1, CorralsBelow: 0.5,
		}
		if got := strings.Join(h.Lines(), " "); !strings.Contains(got, c.want) {
			t.Errorf("it says %q, want %q", got, c.want)
		}
	}
}

func TestPlacesAreWordedWithTheirDoubts(t *testing.T) {
	places := []population.Place{
		{Kind: population.PlaceCorral, Crowded: true}, {Kind: population.PlaceCorral}, {Kind: population.PlaceCorral, Crowded: true},
		{Kind: population.PlaceBindingSite, MayBeOne: true},
	}
	want := []string{
		CrowdNote, "p allows for the search.",
		"Each of the places 1, 3: It holds several molecules at once, and wrong links imitate a corral.",
		"Place 4: It is brief and never holds two molecules, so it may be one that blinks.",
	}
	if got := PlacesNotes(places); !slices.Equal(got, want) {
		t.Errorf("the notes are %q", got)
	}
	if got := PlacesNotes(places[1:2]); !slices.Equal(got, want[1:2]) {
		t.Errorf("those of one sure corral are %q", got)
	}
}
