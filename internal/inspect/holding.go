package inspect

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/show"
	"github.com/corral/corral/model"
)

// Holding is the answer for a file: what it holds. Every place that shows that takes its words from here.
type Holding struct {
	population.Answer
	Units Units
	// Depth is the focal depth that the shares allow for, or zero.
	Depth float64
	// OfStretches means that the shares are counted from stretches, and not given by a model of the tracks.
	OfStretches bool
	warnings    []analysis.Warning
}

// Sentence gives the three fractions.
func (h Holding) Sentence() Answer {
	if !show.Defined(h.Bound.Value) {
		return Answer{"Overall:", "no track is long enough to go by."}
	}
	inCorrals := show.Share(h.InCorrals)
	if most := h.InCorrals.Hi; h.InCorrals.Value == 0 && most > 0 {
		inCorrals = fmt.Sprintf("0%% (at most %s)", show.Percent(max(most, 0.01)))
	}
	return Answer{"Overall:", fmt.Sprintf("%s bound, %s in corrals, %s mobile.",
		show.Share(h.Bound), inCorrals, show.Share(h.Mobile))}
}

// Details gives the corrals' width, the mobile D and the dwell time, in no more lines than a narrow terminal needs.
func (h Holding) Details() (lines []string) {
	const toALine = 2
	var parts []string
	add := func(name string, unit show.Unit, e analysis.Estimate) {
		if show.Defined(e.Value) {
			parts = append(parts, name+" "+unit.Estimate(e))
		}
	}
	add("L =", h.Units.Length, h.L)
	add("mobile D =", h.Units.Diffusion, h.MobileD)
	time := h.Units.Time
	if time.Name == model.Frame {
		time.Name += "s"
	}
	add("dwell", time, h.Dwell)
	for some := range slices.Chunk(parts, toALine) {
		lines = append(lines, show.Stop(show.Capital(strings.Join(some, "; "))))
	}
	return lines
}

// Lines returns the sentence and the details.
func (h Holding) Lines() []string { return append([]string{h.Sentence().String()}, h.Details()...) }

func thresholdCaveat(u Units, boundBelow float64) Caveat {
	return Caveat{CaveatThreshold, show.Stop("Bound means a D under " + u.Diffusion.Value(boundBelow))}
}

const elongatedText = "The tracks are longer than they are wide, so L is a mean, and D comes out low."

// beyondTracks is the dwell time, in typical tracks, from which few of those show a stay's end.
const beyondTracks = 3

// Caveats are what must be said with the fractions, the gravest first.
func (h Holding) Caveats() []Caveat {
	caveats := poolCaveats(h.warnings)
	add := func(applies bool, kind CaveatKind, text string) {
		if applies {
			caveats = append(caveats, Caveat{kind, text})
		}
	}
	if h.OfStretches {
		add(true, CaveatNote, "These are fractions of the segments' time, less any track too short to cut.")
		return caveats
	}
	add(h.NoiseInDoubt, CaveatNoise, "Tracks of two points cannot tell noise from motion, so bound is a guess.")
	add(show.Defined(h.NarrowL), CaveatNote,
		"Corrals of "+h.Units.Length.Value(h.NarrowL)+" count as bound: noise or a label's reach can be as wide.")
	add(h.Elongated, CaveatElongated, elongatedText)
	add(h.Within != "", CaveatNote, "The tracks keep to a "+h.Within+", and this is their motion along it.")
	caveats = append(caveats, thresholdCaveat(h.Units, h.BoundBelow))
	add(show.Defined(h.Dwell.Value), CaveatNote,
		"The dwell is the mean time bound or in one corral, if all end at one rate.")
	add(h.Dwell.Value > beyondTracks*h.TrackTime, CaveatNote,
		"The dwell far outlasts the tracks, so it is rough: wrong links shorten it.")
	add(h.Slowed >= 0.005, CaveatNote,
		"Of the mobile, "+show.Percent(h.Slowed)+" subdiffuses, with a D that holds for one frame only.")
	add(h.InCorrals.Value == 0 && h.InCorrals.Hi > 0, CaveatNote,
		"No corral is shown. One too wide for these tracks to cross would look mobile.")
	add(h.Depth > 0, CaveatNote, "Fractions are of the steps, corrected for molecules that leave the focal depth.")
	add(h.Depth == 0, CaveatDepth, "Fractions are of the steps seen, so fast molecules may count low.")
	add(h.Searched < h.Steps, CaveatNote,
		fmt.Sprintf("The states were chosen on %d of the %d steps, and fitted to all.", h.Searched, h.Steps))
	return caveats
}
