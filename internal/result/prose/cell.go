package prose

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// CellAnswer is the answer for a file: what it holds. Every place that shows that takes its words from here.
type CellAnswer struct {
	population.Answer
	Units show.Units
	// Depth is the focal depth that the fractions allow for, or zero.
	Depth float64
	flaws inspect.Flaws
	// inDoubt means that its checks fail, and doubts say how.
	inDoubt bool
	doubts  []Caveat
	// pooledCells counts those that the model takes as one, or is zero.
	pooledCells int
	// condition, unless empty, is the one of its file that it is of.
	condition string
}

// Headline gives the three fractions.
func (h CellAnswer) Headline() Headline {
	lead := cmp.Or(show.Clean(h.condition), "Overall") + ":"
	if h.inDoubt {
		lead = Headline{Lead: lead}.InDoubt().Lead
	}
	if !show.Defined(h.Bound.Value) {
		return Headline{lead, "no track is long enough to go by."}
	}
	inCorrals := show.Share(h.InCorrals)
	if most := h.InCorrals.Hi; h.InCorrals.Value == 0 && most > 0 {
		inCorrals = fmt.Sprintf("0%% (at most %s)", atMost(most))
	}
	return Headline{lead, fmt.Sprintf("%s bound, %s in corrals, %s mobile.",
		show.Share(h.Bound), inCorrals, show.Share(h.Mobile))}
}

// InDoubt reports whether its checks have been made, and fail.
func (h CellAnswer) InDoubt() bool { return h.inDoubt }

// atMost words an upper bound, which is never said to be zero.
func atMost(fraction float64) string { return show.Percent(max(fraction, 0.01)) }

// Unshown says what the tracks rule out if they show no corral, and is otherwise empty.
// Little can be ruled out among bound molecules, so the part among the mobile is given by itself.
func (h CellAnswer) Unshown() string {
	const (
		slight  = 0.025 // a part among the bound that is not worth a clause
		useless = 0.95  // a bound that rules nothing out
	)
	if h.InCorrals.Value != 0 || !(h.InCorrals.Hi > 0) {
		return ""
	}
	corrals := "corrals under " + h.Units.Length.Value(h.CorralsBelow)
	switch {
	case h.MostMobileInCorrals > useless:
		return show.Stop("No corral is shown, but these tracks cannot rule out " + corrals)
	case h.Bound.Value == 0:
		return show.Stop("No corral is shown. At most " + atMost(h.InCorrals.Hi) + " of the steps could be in " + corrals)
	case h.InCorrals.Hi-h.MostMobileInCorrals < slight:
		return fmt.Sprintf("No corral is shown. At most %s of the steps could be in %s. One under %s, or crossed "+
			"within a frame, counts as bound.", atMost(h.InCorrals.Hi), corrals, h.Units.Length.Value(h.CorralsAbove))
	}
	return fmt.Sprintf("No corral is shown. At most %s of the steps could be mobile ones in %s, and the bound "+
		"molecules move too little to tell.", atMost(h.MostMobileInCorrals), corrals)
}

// HasLeastDwell reports whether the tracks give a lower bound on the dwell time, but cannot measure it.
func (h CellAnswer) HasLeastDwell() bool { return !show.Defined(h.Dwell.Value) && h.Dwell.Lo > 0 }

// Details gives any places, the corrals' width, the mobile D and the dwell time, in no more lines than a narrow terminal needs.
func (h CellAnswer) Details() (lines []string) {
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
	if h.HasLeastDwell() {
		parts = append(parts, "dwell over "+time.Value(h.Dwell.Lo))
	}
	if h.SharesCorrals() {
		lines = append(lines, h.sharedCorrals()...)
	}
	for some := range slices.Chunk(parts, toALine) {
		lines = append(lines, show.Stop(show.Capital(strings.Join(some, "; "))))
	}
	return lines
}

// Lines returns the sentence, the details, and what is ruled out.
func (h CellAnswer) Lines() []string {
	lines := append([]string{h.Headline().String()}, h.Details()...)
	if text := h.Unshown(); text != "" {
		lines = append(lines, text)
	}
	return lines
}

func thresholdCaveat(u show.Units, boundBelow float64) Caveat {
	return Caveat{CaveatThreshold, show.Stop("Bound means a D under " + u.Diffusion.Value(boundBelow))}
}

const elongatedText = "The tracks are longer than they are wide, so L is a mean, and D comes out low."

// Caveats are what must be said with the fractions, the gravest first.
func (h CellAnswer) Caveats() []Caveat {
	caveats := slices.Concat(h.doubts, poolCaveats(h.flaws, h.Units.Length))
	if len(h.doubts) > 0 && h.doubts[0].Kind == CaveatPeriodic { // that is what looks like blur
		caveats = slices.DeleteFunc(caveats, func(c Caveat) bool { return c.Kind == CaveatBlurred })
	}
	add := func(applies bool, kind CaveatKind, text string) {
		if applies {
			caveats = append(caveats, Caveat{kind, text})
		}
	}
	if !show.Defined(h.Bound.Value) {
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
	add(h.WrongLinks && h.Mobile.Value < 1, CaveatNote, "No dwell is given, since wrong links could explain the switches.")
	add(h.HasLeastDwell(), CaveatNote,
		"Too few dwells end within tracks this short, so the dwell has only a lower bound.")
	add(h.Slowed >= 0.005, CaveatNote, "Some of the mobile molecules subdiffuse, with a D that holds for one frame only.")
	add(h.pooledCells > 1, CaveatNote,
		fmt.Sprintf("The %d cells are pooled. corral report gives each an answer of its own.", h.pooledCells))
	add(h.Depth > 0, CaveatNote, "Fractions are of the steps, corrected for molecules that leave the focal depth.")
	add(h.Depth == 0, CaveatDepth, "Fractions are of the steps seen, so fast molecules may count low.")
	add(h.Searched < h.Steps, CaveatNote, "The mixture of motions was fitted to a sample of the steps, and applied to all.")
	return caveats
}

// MeasuredAnswer returns the answer of a condition or a cell.
func MeasuredAnswer(c *inspect.Comparison, m population.Measurement) CellAnswer {
	return CellAnswer{Answer: m.Answer, Units: c.Units, Depth: c.Conditions[0].Pool.Settings.Depth, inDoubt: m.InDoubt}
}

// AnswerOf returns the file's answer.
func AnswerOf(p *inspect.Populations) CellAnswer {
	h := CellAnswer{
		Answer: p.Result.Answer, Units: p.Pool.Units(), Depth: p.Pool.Settings.Depth, flaws: p.Flaws,
		pooledCells: len(p.Pool.Members.Parts), condition: p.Pool.Stated.Condition,
	}
	if c := p.Checked(); c != nil && c.Doubts != nil {
		h.inDoubt, h.doubts = true, doubtCaveats(c, h.Units, p.Heaviest(), h.pooledCells > 1)
	}
	return h
}

// PopulationCaveats are what must be said with the populations, the gravest first.
func PopulationCaveats(p *inspect.Populations) []Caveat {
	caveats := AnswerOf(p).Caveats()
	classes := 0
	for _, fraction := range []analysis.Estimate{p.Answer.Bound, p.Answer.InCorrals, p.Answer.Mobile} {
		if fraction.Value > 0 {
			classes++
		}
	}
	if len(p.Populations) < classes {
		caveats = append(caveats, Caveat{CaveatNote, "So few populations were asked for that one spans two of the fractions."})
	}
	for k, one := range p.Populations {
		if one.Continuum {
			text := fmt.Sprintf("Population %d has a broad spread of D, whose mean is given.", k+1)
			caveats = append(caveats, Caveat{CaveatNote, text})
		}
	}
	return caveats
}

// SegmentedAnswer returns the answer of the segments' file.
func SegmentedAnswer(s *inspect.FileSegments) CellAnswer {
	if s.Model == nil {
		return CellAnswer{Answer: population.NoAnswer(), Units: s.Inspection.Units()}
	}
	return AnswerOf(s.Model)
}
