package prose

import (
	"fmt"
	"strings"

	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/support/show"
)

// InDoubt returns the headline as one that is.
func (a Headline) InDoubt() Headline {
	if !strings.HasPrefix(a.Lead, "In doubt") {
		a.Lead = strings.Replace("In doubt. "+a.Lead, ". Overall", "", 1)
	}
	return a
}

// CheckedName returns that of a quantity, as a sentence has it.
func CheckedName(q population.Checked) string {
	return [...]string{"bound", "in corrals", "mobile", "mobile D", "L"}[q]
}

// CheckedUnit returns the unit that a quantity is shown in.
func CheckedUnit(q population.Checked, u show.Units) show.Unit {
	switch q {
	case population.CheckedMobileD:
		return u.Diffusion
	case population.CheckedL:
		return u.Length
	}
	return show.Unit{Name: "%", Factor: 100}
}

// ordinal words the number of frames of which the thinned part keeps one.
func ordinal(every int) string { return map[int]string{2: "second", 3: "third"}[every] }

// doubtCaveats gives each doubt a sentence, with both answers and the likely cause. heaviest names those tracks, or is nil.
func doubtCaveats(c *population.Checks, u show.Units, heaviest []string, pooled bool) (caveats []Caveat) {
	for _, d := range c.Doubts {
		value := func(part population.Part) string {
			if v := c.Parts[part][d.Quantity].Value; !d.Quantity.IsFraction() {
				return CheckedUnit(d.Quantity, u).Value(v)
			}
			return show.Percent(c.Parts[part][d.Quantity].Value)
		}
		name, cut := show.Capital(CheckedName(d.Quantity)), show.Exact(c.Cut)
		if d.Quantity == population.CheckedInCorrals {
			name = "The fraction in corrals"
		}
		kind, text := CaveatSmoothed+CaveatKind(d.Cause), ""
		switch d.Cause {
		case population.CauseTime:
			text = fmt.Sprintf("%s is %s before frame %s, and %s after: it changes during the movie.", name, value(d.A), cut, value(d.B))
			if pooled {
				text = strings.Replace(text, "the movie.", "the movies, or between them.", 1)
			}
		case population.CauseFewTracks:
			text = fmt.Sprintf("%s is %s, but %s without %s, far longer than the rest.", name, value(d.A), value(d.B),
				namedTracks(len(c.Heaviest), heaviest))
			if c.Parts[d.A][population.CheckedBound].Value > c.Parts[d.B][population.CheckedBound].Value {
				text = strings.TrimSuffix(text, ".") + ", as dirt would be."
			}
		case population.CauseCrowding:
			text = fmt.Sprintf("The start is crowded, and wrong links look like switches. Keep the frames from %s on, where bound is %s.",
				cut, value(d.B))
			if d.B != population.Late { // there are no frames to keep
				kind, text = CaveatLeaps, "Molecules switch mostly beside a neighbour, as wrong links in a crowded movie make them."
			}
			if d.InPlaces {
				kind = CaveatCrowdedPlaces
				text = "Most corral places hold several molecules at once, and wrong links imitate a corral. Label fewer molecules."
			}
		default:
			text = show.Capital(misfits[d.Cause]) + "."
			if d.Moves {
				text = fmt.Sprintf("%s is %s, but %s in every %s frame: %s.", name, value(d.A), value(d.B), ordinal(c.Every), misfits[d.Cause])
			}
		}
		caveats = append(caveats, Caveat{kind, text})
	}
	return caveats
}

var misfits = map[population.Cause]string{
	population.CauseSmoothing: "successive steps are more alike than any motion allows, as after smoothing or motion blur",
	population.CausePeriodic:  "the steps repeat at a fixed period, as with vibration or interlaced video",
	population.CauseLeaps:     "long jumps are too common, as with wrong links or positions pulled to pixel centres",
}

// namedTracks names some, or else counts them.
func namedTracks(count int, names []string) string {
	switch {
	case names == nil:
		return show.Count(count, "track")
	case count == 1:
		return "track " + show.Clean(names[0])
	}
	return show.Clean("the tracks " + strings.Join(names[:count-1], ", ") + " and " + names[count-1])
}
