package prose

import (
	"fmt"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
)

// ShapeDetails are what the headline has no room for, of a motion that differs by direction.
func ShapeDetails(in *inspect.Inspection, r *analysis.Result) (details []string) {
	u := in.Units()
	if m := definition(r, r.Motion); m != nil && len(m.Words.Details) > 0 {
		walls := map[analysis.Wall]string{analysis.WallHard: "Hard walls. ", analysis.WallSoft: "A soft well. "}
		details = append(details, walls[r.Wall]+clauses(u, m.Words.Details, r)+".")
	}
	if p := r.Plane; p != nil {
		details = append(details, fmt.Sprintf("That is within a plane, under %s thick and tilted by %s.",
			u.Length.Value(orElse(p.Thickness.Hi, p.Thickness.Value)), show.Degrees(p.Tilt)))
	}
	if show.Defined(r.NoiseZ.Value) {
		details = append(details, "The noise along z is "+u.Length.Estimate(r.NoiseZ)+".")
	}
	return details
}

// shapeCaveats returns what weakens the numbers of a shape or a wall.
func shapeCaveats(in *inspect.Inspection, r *analysis.Result) (caveats []string) {
	u, fit := in.Units(), r.FitOf(r.Motion)
	if r.Along != "" && r.Along != analysis.MotionFree {
		caveats = append(caveats, "The motion along it is not free, so D is rough. Its type: "+show.Motion(r.Along)+".")
	}
	if r.Motion == analysis.MotionChannel && fit.Estimate(motion.L).Value < in.Data.NarrowestCorral(fit.Noise()) {
		caveats = append(caveats, "It is no wider than the noise, as a filament would be.")
	}
	if fit != nil && !fit.Definition().Round() && in.Options.NoiseSource != analysis.NoiseFitted {
		caveats = append(caveats, "This D does not use the noise that you gave. It comes with a fitted one of "+
			u.Length.Value(fit.Noise())+".")
	}
	switch rods := r.Rods; {
	case rods == nil:
	case show.Defined(rods.Long):
		caveats = append(caveats, fmt.Sprintf("The corrals point every way, so L is a mean over about %s by %s.",
			u.Length.Value(rods.Long), u.Length.Value(rods.Short)))
	default:
		caveats = append(caveats, fmt.Sprintf("Tracks keep to grooves about %s wide that point every way; L is a mean.",
			u.Length.Value(rods.Short)))
	}
	return caveats
}

// orElse returns the first value if it is defined, and else the second.
func orElse(first, second float64) float64 {
	if show.Defined(first) {
		return first
	}
	return second
}

// UnknownWall says so if something is confined, and the data cannot tell by what. Otherwise it is empty.
func UnknownWall(r *analysis.Result) string {
	if r.Wall != "" || r.Rods != nil || !motion.Is(r.Motion, motion.Confined, motion.Guided) {
		return ""
	}
	return "The positions cannot tell a hard wall from a soft well."
}
