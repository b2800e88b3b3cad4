// Package prose puts results into words, so that every view and command says the same. It fits nothing.
//
// Start at [TrackHeadline] for a track, [CellAnswer] for a cell, and [ContrastHeadline] for a comparison.
// A [Caveat] is what must be said with one of those.
package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// Headline is the one line to quote: what kind of motion it is, and its numbers.
type Headline struct{ Lead, Text string }

func (a Headline) String() string { return a.Lead + " " + a.Text }

// doubtLevel is the p of the model's fit under which the answer is in doubt. One track in 20 is warned of a poor fit
// by chance, and as many of blur, so one of those warnings is not enough.
const doubtLevel = 0.001

// TrackHeadline puts a result of the inspection into words.
func TrackHeadline(in *inspect.Inspection, r *analysis.Result) Headline {
	a, warns := motionType(in, r), func(w analysis.Warning) bool { return slices.Contains(r.Warnings, w) }
	switch {
	case warns(analysis.RoundedPositions): // it makes tracks look unlike, too
		a = a.InDoubt()
	case in.Members != nil && warns(analysis.MixedTracks):
		a.Lead = "Heterogeneous. " + a.Lead
	case r.Motion == analysis.MotionChanges:
	case warns(analysis.HasOutliers), warns(analysis.AxesDisagree), warns(analysis.PartlyRead),
		warns(analysis.LinkRadius) && in.Members != nil,
		warns(analysis.PoorFit) && WorthSaying(analysis.PoorFit, r) &&
			(r.PFit < doubtLevel || warns(analysis.BlurSuspected)):
		a = a.InDoubt()
	}
	return a
}

// Correction sets the paper's raw κ and radius against the corrected ones, in ever fewer words.
// It is nil if nothing was fitted.
func Correction(in *inspect.Inspection) []Headline {
	if in.Data == nil {
		return nil
	}
	u, raw, corrected := in.Units(), in.Fit.Raw, in.Fit.Corrected
	if !(raw.Kappa > 0) {
		return []Headline{{"Raw → corrected:", "the paper's spring has no κ or radius here."}}
	}
	pair := func(name string, unit show.Unit, from, to float64) string {
		if !show.Defined(to) {
			return name + " " + unit.Value(from) + " → none"
		}
		return name + " " + unit.Number(from) + " → " + unit.Value(to)
	}
	numbers := pair("κ", u.Rate, raw.Kappa, corrected.Kappa) + ", " +
		pair("radius", u.Length, raw.Radius(), corrected.Radius())
	return []Headline{
		{"The paper's spring, raw → corrected:", show.Stop(numbers)},
		{"Spring, raw → corrected:", show.Stop(numbers)},
		{"Raw → corrected:", show.Stop(numbers)},
		{"Raw → corr.:", numbers},
	}
}

// OtherModel says that the estimates of the paper's spring are not those to quote, where the motion that was
// found gives a size or a D of its own. Otherwise it is empty.
func OtherModel(in *inspect.Inspection, r *analysis.Result) string {
	fit, length := r.FitOf(r.Motion), in.Units().Length
	switch {
	case fit == nil || r.Shape() == analysis.ShapeRound && r.Wall != analysis.WallHard:
		return ""
	case r.Shape() == analysis.ShapeRound:
		return "The spring's radius of " + length.Value(r.Best.Radius.Value) + " is the typical distance, inside the wall."
	case show.Defined(fit.Estimate(motion.L).Value):
		return "The table's L is of a fixed spring. Quote the headline's."
	}
	return "Raw, corrected and best assume a corral, which this track does not show."
}

func motionType(in *inspect.Inspection, r *analysis.Result) Headline {
	u := in.Units()
	// Two points with any motion between them look just like scatter.
	onlyPairs := r.Motion == analysis.MotionNoiseOnly && in.Data.Points() == 2*in.Data.Tracks()
	switch {
	case onlyPairs && in.Options.NoiseSource == analysis.NoiseFitted:
		return Headline{"Too short:", "tracks of two points cannot tell motion from noise. Give the noise."}
	case onlyPairs:
		return Headline{"Too short for a motion type:", "if free, D = " + u.Diffusion.Estimate(r.FreeD) + "."}
	case motion.Named(r.Motion) != nil:
		words := definition(r, r.Motion).Words
		numbers := clauses(u, words.Numbers, r)
		if r.Shape() == analysis.ShapeRound && r.Wall == analysis.WallSoft {
			numbers += "; a soft well"
		}
		return Headline{words.Headline, numbers + "."}
	case r.Motion == analysis.MotionHeldBack && show.Defined(r.FramesToTell):
		return Headline{"Confined or subdiffusive:", "about " + show.Short(r.FramesToTell) + " frames would tell which."}
	case r.Motion == analysis.MotionHeldBack:
		return Headline{"Confined or subdiffusive:", "these tracks cannot tell which."}
	case !r.Checks.Jump.Pass:
		when := u.Time.Value(r.Checks.JumpFrame * in.Whole.Dt)
		return Headline{"Changes:", "it jumps at " + when + ", so no one L describes it."}
	case r.Checks.Variance.Pass:
		return Headline{"Changes:", "it enters or leaves a corral, so no one L or D describes it."}
	}
	return Headline{"Changes:", "its steps change in size, so no one L or D describes it."}
}

// definition returns the motion behind a motion type, in the form in which it was fitted if it was.
func definition(r *analysis.Result, motionType analysis.Motion) *motion.Motion {
	if fit := r.FitOf(motionType); fit != nil {
		return fit.Definition()
	}
	return motion.Named(motionType)
}

// clauses fills some words of the motion that was found, and joins them.
func clauses(u show.Units, words []string, r *analysis.Result) (text string) {
	for _, clause := range words {
		text += fill(u, clause, r, r.Motion)
	}
	return text
}

// fill puts the numbers of a motion's fit into some of its words.
func fill(u show.Units, text string, r *analysis.Result, motionType analysis.Motion) string {
	bound := func(width float64) string {
		if !show.Defined(width) {
			return ""
		}
		return u.Length.Value(width)
	}
	return motion.Fill(text, func(name string, part motion.Part) string {
		switch name {
		case "L_hi":
			return bound(r.Best.L.Hi)
		case "L_lo":
			if slices.Contains(r.Warnings, analysis.MixedTracks) { // some of a blend's tracks may be in any corral
				return ""
			}
			return bound(r.Best.L.Lo)
		}
		m, e := definition(r, motionType), r.FitOf(motionType).Estimate(name)
		if part == motion.LowerEnd {
			e.Value = e.Lo
		}
		if !show.Defined(e.Value) {
			return ""
		}
		if part != motion.Whole {
			e.Interval = analysis.Undefined().Interval
		}
		return u.Estimate(m.Quantities[m.Quantity(name)].Dimension, e)
	})
}

// briefOf gives the number that matters most of a motion's fit. It is empty if there is none.
func briefOf(u show.Units, r *analysis.Result, motionType analysis.Motion) string {
	return fill(u, definition(r, motionType).Words.Brief, r, motionType)
}

// MotionCaveats are what must be said with the answer: its motion's own, and what else it may be.
func MotionCaveats(in *inspect.Inspection, r *analysis.Result) (caveats []string) {
	m, u := motion.Named(r.Motion), in.Units()
	caveats = append(ShapeDetails(in, r), shapeCaveats(in, r)...)
	if m != nil && m.Words.Caveat != "" {
		caveats = append(caveats, m.Words.Caveat)
	}
	if m != nil && r.RunnerUp != "" {
		caveats = append(caveats, fmt.Sprintf("It may be %s instead, with %s.", show.Kind(r.RunnerUp),
			briefOf(u, r, r.RunnerUp)))
	}
	return caveats
}

// RestsOnSpring reports whether the paper's model is the motion type, or one of the two that it may be.
func RestsOnSpring(r *analysis.Result) bool {
	return slices.ContainsFunc(r.Candidates(),
		func(f *analysis.MotionFit) bool { return motion.Is(f.Motion, motion.Confined) })
}

// Evidence gives the tests behind the answer.
func Evidence(r *analysis.Result) string {
	if r.OverRound > 0 {
		return fmt.Sprintf("Its log-likelihood beats that of every round motion by %s.",
			show.Short(show.Round(r.OverRound, 2)))
	}
	return fmt.Sprintf("Against free diffusion %s, against noise alone %s.", show.PValue(r.PFree),
		show.PValue(r.PNoise))
}

// Either gives the numbers of both motion types, where a track cannot tell them apart.
func Either(in *inspect.Inspection, r *analysis.Result) string {
	if r.Motion != analysis.MotionHeldBack {
		return ""
	}
	u, both := in.Units(), r.Candidates()
	return fmt.Sprintf("If a %s, %s; if not, %s.", show.Kind(both[0].Motion), briefOf(u, r, both[0].Motion),
		briefOf(u, r, both[1].Motion))
}

// EachAxis gives the motion type of each axis, from what [inspect.Inspection.AnalyzeEachAxis] returns.
// It has a lead only if they put the answer for all the axes in doubt.
func EachAxis(in *inspect.Inspection, results []*analysis.Result) Headline {
	u := in.Units()
	var parts []string
	motionTypes, hasWidth := map[analysis.Motion]bool{}, false
	for k, r := range results {
		axis := in.Axis.Coordinates()[k]
		if r == nil {
			parts = append(parts, axis.String()+" has no fit")
			continue
		}
		motionTypes[r.Motion] = true
		text := fmt.Sprintf("%v %s", axis, show.Motion(r.Motion))
		if fits := r.Candidates(); len(fits) > 0 && len(motion.Named(fits[0].Motion).Quantities) > 0 {
			first := motion.Named(fits[0].Motion).Quantities[0]
			text += ", " + first.Symbol + " " + u.Value(first.Dimension, fits[0].Estimate(first.Name).Value)
			hasWidth = hasWidth || first.Name == motion.L
		}
		parts = append(parts, text)
	}
	a := Headline{Text: strings.Join(parts, "; ") + "."}
	if len(motionTypes) > 1 || hasWidth {
		a.Lead = "Axes disagree:"
	}
	return a
}

// WorthSaying leaves out the warnings that the motion type or the table of estimates has
// said, and those about the corral's fit where the motion type does not rest on that.
func WorthSaying(w analysis.Warning, r *analysis.Result) bool {
	switch w {
	case analysis.NoiseAtZero:
		return !(r.Best.Noise.Lo > 0)
	case analysis.NoCorrection, analysis.SubdiffusionFits, analysis.Elongated:
		return false
	case analysis.LargeBias, analysis.SlowSteady, analysis.NearNoise:
		return RestsOnSpring(r)
	case analysis.PoorFit:
		return !motion.Is(r.Motion, motion.PartlyConfined, motion.Slowed, motion.Driven) && r.Wall != analysis.WallHard
	}
	return true
}
