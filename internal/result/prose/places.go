package prose

import (
	"fmt"
	"math"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// PlaceKind names that of a place.
func PlaceKind(p population.Place) string { return strings.ReplaceAll(string(p.Kind), "_", " ") }

// PlacesLine counts the places of each kind, or says what it takes to find one.
func PlacesLine(places []population.Place) string {
	var counts []string
	for _, kind := range []population.PlaceKind{population.PlaceCorral, population.PlaceBindingSite, population.PlaceCluster} {
		n := 0
		for _, p := range places {
			if p.Kind == kind {
				n++
			}
		}
		if n > 0 {
			counts = append(counts, show.Count(n, PlaceKind(population.Place{Kind: kind})))
		}
	}
	if counts == nil {
		return "No place is found. It takes four molecules or more in one spot, and most take ten."
	}
	return "Places: " + show.Listed(counts) + "."
}

// PlacesNote says how to read a list of places.
const PlacesNote = "A cluster is dense or slow, with no pull shown. L of a binding site or a cluster is its extent. p allows for the search."

// PlaceHeadline describes one, whose number counts from 1.
func PlaceHeadline(number int, p population.Place, u show.Units) Headline {
	text := fmt.Sprintf("%s across, with %d visits.", u.Length.Value(p.L.Value), p.Visits)
	if p.Kind == population.PlaceCorral {
		text = fmt.Sprintf("L = %s, from %d visits; %s.", u.Length.Estimate(p.L), p.Visits, show.PValue(p.P))
	}
	return Headline{fmt.Sprintf("Place %d, a %s:", number, PlaceKind(p)), text}
}

// PlaceDetails says who used a place, and sets the paper's radius of its single tracks beside its own.
func PlaceDetails(v *inspect.Visited) []string {
	u := v.Cell.Pool.Units()
	use := fmt.Sprintf("%s in the frames %.0f to %.0f.", show.Count(v.Tracks, "track"), v.First, v.Last)
	if v.Kind != population.PlaceCorral {
		return []string{use, "Molecules gather here, but nothing is shown to pull them back."}
	}
	own, radius := "the shared centre gives "+u.Length.Value(v.L.Value/math.Sqrt(6))+".", func(r float64) string {
		if !show.Defined(r) {
			return "none"
		}
		return u.Length.Value(r)
	}
	radii := "No track is long enough for the paper's fit, but as its radius " + own
	if v.Fitted > 0 {
		radii = fmt.Sprintf("Median radius of %s: raw %s, corrected %s; %s", show.Count(v.Fitted, "track"), radius(v.Raw),
			radius(v.Corrected), own)
	}
	return []string{"D = " + u.Diffusion.Estimate(v.D) + ". " + use, radii}
}

// sharedCorrals says how many corral places a cell has, and how wide they are.
func (h CellAnswer) sharedCorrals() string {
	if h.Places == 0 {
		return fmt.Sprintf("About %d crowds show corrals together, though each is too weak alone.", h.WeakPlaces)
	}
	width := "with a median L of "
	if h.Places == 1 {
		width = "with an L of "
	}
	text := fmt.Sprintf("Molecules share %s, %s%s", show.Count(h.Places, "corral place"), width, h.Units.Length.Value(h.PlaceL))
	if h.WeakPlaces > 0 {
		text += fmt.Sprintf(", and about %d weaker", h.WeakPlaces)
	}
	return text + "."
}
