package inspect

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/show"
)

// Answer is the one line to quote: what kind of motion it is, and its numbers.
type Answer struct{ Motion, Numbers string }

func (a Answer) String() string { return a.Motion + " " + a.Numbers }

// Answer puts a result of the inspection into words.
func (in *Inspection) Answer(r *analysis.Result) Answer {
	a, warns := in.reading(r), func(w analysis.Warning) bool { return slices.Contains(r.Warnings, w) }
	switch {
	case in.Pool != nil && warns(analysis.MixedTracks):
		a.Motion = "A blend. " + a.Motion
	case r.Motion == analysis.MotionChanges:
	case warns(analysis.HasOutliers), warns(analysis.AxesDisagree) && in.Pool == nil:
		a.Motion = "In doubt. " + a.Motion
	}
	return a
}

func (in *Inspection) reading(r *analysis.Result) Answer {
	u := in.Units()
	switch r.Motion {
	case analysis.MotionCorral:
		return Answer{
			"Corral:", fmt.Sprintf("L = %s, radius %s.", u.Length.Estimate(r.Best.L), u.Length.Estimate(r.Best.Radius)),
		}
	case analysis.MotionSubdiffusion:
		return Answer{"Subdiffusion:", "α = " + show.Exponent(r.Alpha) + ", which fits better than a corral."}
	case analysis.MotionHeldBack:
		if show.Defined(r.FramesToTell) {
			return Answer{
				"Held back:", "a corral or subdiffusion? About " + show.Short(r.FramesToTell) + " frames would tell.",
			}
		}
		return Answer{"Held back:", "these tracks cannot tell a corral from subdiffusion."}
	case analysis.MotionDirected:
		speed := show.Unit{Name: u.Length.Name + "/" + u.Time.Name, Factor: u.Length.Factor}
		return Answer{
			"Directed:", fmt.Sprintf("a speed of %s, with D = %s.", speed.Value(r.Speed),
				u.Diffusion.Value(r.Directed.D)),
		}
	case analysis.MotionChanges:
		if !r.Checks.Jump.Pass {
			return Answer{
				"Changes:", "it jumps at " + u.Time.Value(r.Checks.JumpFrame*in.Whole.Dt) +
					", so no one L describes it.",
			}
		}
		return Answer{"Changes:", "its steps change in size, so no one L or D describes it."}
	case analysis.MotionNoiseOnly:
		return Answer{
			"No motion seen", "beyond the noise; any corral is under " + u.Length.Value(r.Best.L.Hi) + " wide.",
		}
	}
	numbers := "D = " + u.Diffusion.Estimate(r.FreeD)
	if show.Defined(r.Best.L.Lo) && !slices.Contains(r.Warnings, analysis.MixedTracks) {
		numbers += "; any corral is over " + u.Length.Value(r.Best.L.Lo) + " wide"
	}
	return Answer{"May be free:", numbers + "."}
}

// Evidence gives the tests behind the answer.
func Evidence(r *analysis.Result) string {
	return fmt.Sprintf("Against free diffusion %s, against noise alone %s.", show.PValue(r.PFree),
		show.PValue(r.PNoise))
}

// Either gives the numbers of both readings, where a track cannot tell them apart.
func (in *Inspection) Either(r *analysis.Result) string {
	if r.Motion != analysis.MotionHeldBack {
		return ""
	}
	return fmt.Sprintf("If a corral, L = %s; if not, α = %s.", in.Units().Length.Estimate(r.Best.L),
		show.Exponent(r.Alpha))
}

// Apart gives the readings of x and of y, each fitted by itself, for when they disagree.
// It has a Motion only if it should replace the answer for both. It fails only if ctx is done.
func (in *Inspection) Apart(ctx context.Context) (Answer, error) {
	recordings := []analysis.Recording{{Track: in.Used, Options: in.Options}}
	if in.Pool != nil {
		recordings = in.Pool.Recordings
	}
	u := in.Units()
	var parts []string
	readings := map[analysis.Motion]bool{}
	for _, axis := range in.Axis.Coordinates() {
		d, err := analysis.PrepareEach(axis, recordings)
		if err != nil {
			parts = append(parts, axis.String()+" has no fit")
			continue
		}
		r, err := d.Analyze(ctx)
		if err != nil {
			return Answer{}, err
		}
		readings[r.Motion] = true
		text := fmt.Sprintf("%v %s", axis, show.Motion(r.Motion))
		switch r.Motion {
		case analysis.MotionCorral, analysis.MotionHeldBack:
			text += ", L " + u.Length.Value(r.Best.L.Value)
		case analysis.MotionFree:
			text += ", D " + u.Diffusion.Value(r.Free.D)
		case analysis.MotionSubdiffusion:
			text += fmt.Sprintf(", α %.2f", r.Alpha.Value)
		}
		parts = append(parts, text)
	}
	a := Answer{Numbers: strings.Join(parts, "; ") + "."}
	if len(readings) > 1 || readings[analysis.MotionCorral] || readings[analysis.MotionHeldBack] {
		a.Motion = "Axes disagree:"
	}
	return a, nil
}
