package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// PlaceKind names that of a place.
func PlaceKind(p population.Place) string { return strings.ReplaceAll(string(p.Kind), "_", " ") }

// PlacesLine counts a cell's places of each kind, or says why it has none.
func PlacesLine(cell *inspect.Populations) string {
	switch {
	case cell.Answer.Within != "":
		return "The tracks keep to a " + cell.Answer.Within + ", and places are sought only among round motions in x and y."
	case cell.Pool.Axis != model.XY:
		return "Places are sought on the axes xy."
	case cell.Places == nil:
		return "No place is found. It takes four molecules or more in one spot, and most take ten."
	}
	var counts []string
	for _, kind := range []population.PlaceKind{population.PlaceCorral, population.PlaceBindingSite, population.PlaceCluster} {
		n := 0
		for _, p := range cell.Places {
			if p.Kind == kind {
				n++
			}
		}
		if n > 0 {
			counts = append(counts, show.Count(n, PlaceKind(population.Place{Kind: kind})))
		}
	}
	return "Places: " + show.Listed(counts) + "."
}

// CrowdNote says how to read a place that is no corral.
const CrowdNote = "A cluster is dense or slow, with no pull shown. L of a binding site or a cluster is its extent."

// PlaceDoubt returns the code of what puts a place in doubt, and says that in words. Both are empty if nothing does.
func PlaceDoubt(p population.Place) (code, text string) {
	switch {
	case p.MayBeOne:
		return "may_be_one", "It is brief and never holds two molecules, so it may be one that blinks."
	case p.Crowded && p.Kind == population.PlaceCorral:
		return "crowded", "It holds several molecules at once, and wrong links imitate a corral."
	}
	return "", ""
}

// PlacesNotes says how to read a list of places.
func PlacesNotes(places []population.Place) []string {
	notes := []string{"p allows for the search."}
	if slices.ContainsFunc(places, func(p population.Place) bool { return p.Kind != population.PlaceCorral }) {
		notes = slices.Insert(notes, 0, CrowdNote)
	}
	var texts []string
	numbers := map[string][]string{}
	for k, p := range places {
		if _, text := PlaceDoubt(p); text != "" {
			if numbers[text] == nil {
				texts = append(texts, text)
			}
			numbers[text] = append(numbers[text], fmt.Sprint(k+1))
		}
	}
	for _, text := range texts {
		subject := "Place "
		if len(numbers[text]) > 1 {
			subject = "Each of the places "
		}
		notes = append(notes, subject+strings.Join(numbers[text], ", ")+": "+text)
	}
	return notes
}

// PlaceHeadline describes one, whose number counts from 1.
func PlaceHeadline(number int, p population.Place, u show.Units) Headline {
	text := fmt.Sprintf("%s across, with %d visits.", u.Length.Value(p.L.Value), p.Visits)
	if p.Kind == population.PlaceCorral {
		text = fmt.Sprintf("L = %s, from %d visits; %s.", u.Length.Estimate(p.L), p.Visits, show.PValue(p.P))
	}
	return Headline{fmt.Sprintf("Place %d, a %s:", number, PlaceKind(p)), text}
}

// PlaceRadii sets the paper's radius of a corral's single tracks beside its own, in ever fewer words.
func PlaceRadii(v *inspect.Visited) []Headline {
	if v.Kind != population.PlaceCorral {
		return nil
	}
	length := v.Cell.Pool.Units().Length
	shared := length.Value(v.Radius().Value)
	if v.Fitted == 0 {
		return []Headline{{Text: "No track is long enough for the paper's fit. Together they give a radius of " + shared + "."}}
	}
	radius := func(m inspect.Medians) string {
		if !show.Defined(m.L) {
			return "none"
		}
		return length.Value(m.Radius())
	}
	alone := radius(v.Raw) + " → " + radius(v.Corrected)
	return []Headline{
		{"Median radius of its single tracks, raw → corrected:", alone + "; with a shared centre " + shared + "."},
		{"Median radius, raw → corrected:", alone + "; with a shared centre " + shared + "."},
		{"Median radius:", alone + "; shared " + shared + "."},
	}
}

// PlaceDetails says who used a place, and when.
func PlaceDetails(v *inspect.Visited) []string {
	var details []string
	if _, doubt := PlaceDoubt(v.Place); doubt != "" {
		details = append(details, doubt)
	}
	if v.Kind != population.PlaceCorral {
		details = append(details, "Molecules gather here, but nothing is shown to pull them back.")
	} else if v.Fitted > 0 && !show.Defined(v.Corrected.L) {
		details = append(details, "Most of its tracks are too short to have a corrected radius.")
	}
	return append(details, fmt.Sprintf("%s stay in it, from frame %.0f to %.0f.", show.Count(v.Tracks, "track"), v.First, v.Last))
}

// sharedCorrals says how many corral places a cell has, and how wide they are.
func (h CellAnswer) sharedCorrals() []string {
	if h.Places == 0 {
		return []string{fmt.Sprintf("About %d crowds show corrals together, though each is too weak alone.", h.WeakPlaces)}
	}
	width := "with a median L of "
	if h.Places == 1 {
		width = "with an L of "
	}
	text := fmt.Sprintf("Molecules share %s, %s%s", show.Count(h.Places, "corral place"), width, h.Units.Length.Value(h.PlaceL))
	if h.WeakPlaces > 0 {
		text += fmt.Sprintf(", and about %d weaker", h.WeakPlaces)
	}
	switch lines := []string{show.Stop(text)}; h.PlacesMayBeOne {
	case 0:
		return lines
	case 1:
		return append(lines, "One place is brief, and may be only one molecule that blinks.")
	default:
		return append(lines, fmt.Sprintf("%d places are brief, and each may be only one molecule that blinks.", h.PlacesMayBeOne))
	}
}
