package drawing

import (
	"math"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// curve is a fit with the series that stands for it.
type curve struct {
	chart.Series
	msd func(lag, exposure float64) float64
	// outline, unless nil, returns the curves that stand for it on the trajectory.
	outline func() []motion.Path
	// radius is that of a spring, and zero for any other motion.
	radius float64
}

// curvesOf returns the fits to draw, the one on top last. All but raw, corrected and a guess by hand are
// extra, unless the spring is the wrong model and they are the right one. full may be nil.
func curvesOf(in *inspect.Inspection, full *analysis.Result) (out []curve) {
	if in.Data == nil {
		return nil
	}
	spring := func(name string, ink chart.Ink, kind chart.Kind, p model.Params) {
		if p.Kappa > 0 && p.D > 0 {
			ring := func() []motion.Path { return []motion.Path{motion.Ring(0, 0, p.L())} }
			p.Noise *= math.Sqrt(in.Data.MeanNoiseWeight())
			out = append(out, curve{chart.Series{Name: name, Ink: ink, Kind: kind}, p.MSD, ring, p.Radius()})
		}
	}
	spring("raw", chart.Raw, chart.Dashed, in.Fit.Raw)
	spring("corrected", chart.Corrected, chart.Line, in.Fit.Corrected)
	if full != nil {
		out = append(out, motionCurves(in, full)...)
	}
	spring("yours", chart.Hand, chart.Line, in.Settings.Hand)
	return out
}

// motionCurves returns the motions that the motion type rests on, over those that are there to compare: plain
// diffusion, and any other that the data show. A corral is not among those, as raw and corrected stand for it.
func motionCurves(in *inspect.Inspection, full *analysis.Result) []curve {
	var minor, major []curve
	for i := range slices.Backward(full.Fits) {
		fit := &full.Fits[i]
		m := fit.Definition()
		c := curve{Series: chart.Series{Name: m.Words.Label, Ink: InkOf(fit.Motion)}, msd: fit.MSD}
		if first, _, more := strings.Cut(c.Name, " "); more && m.Kind != motion.Confined {
			c.Short = first
		}
		switch {
		case m.Kind == motion.Immobile:
		case slices.Contains(full.Candidates(), fit):
			if m.Kind == motion.Confined || m.Kind == motion.Guided {
				c.Name = "best"
			}
			if m.Outline != nil {
				c.outline = func() []motion.Path { return m.Outline(sceneOf(in, fit)) }
			}
			c.Extra = full.Shape() == analysis.ShapeRound || full.Motion == analysis.MotionHeldBack
			major = append(major, c)
		case m.Kind == motion.Diffusive || fit.Shown && m.Kind != motion.Confined && full.OverRound == 0:
			c.Extra, c.Minor = true, true
			minor = append(minor, c)
		}
	}
	// Curves that share an ink could not be told apart.
	minor = slices.DeleteFunc(minor, func(c curve) bool {
		return slices.ContainsFunc(major, func(other curve) bool { return other.Ink == c.Ink })
	})
	return append(minor, major...)
}

func largest(values []float64) (top float64) {
	for _, v := range values {
		if v > top {
			top = v
		}
	}
	return top
}

// measured returns the measured curve as a series, with its standard errors.
func measured(in *inspect.Inspection, s chart.Series, msd analysis.MSD, time, area show.Unit) chart.Series {
	every := 1 + len(msd.Value)/(2*runs) // a long curve is smooth, so a sample of its lags draws it
	for j, v := range msd.Value {
		if math.IsNaN(v) || j >= runs && j%every != 0 {
			continue
		}
		s.X, s.Y = append(s.X, float64(j+1)*msd.Dt*time.Factor), append(s.Y, v*area.Factor)
		s.Error = append(s.Error, v*area.Factor*msd.RelativeError(j, in.Fit.Raw.Kappa, len(in.Axis.Coordinates())))
		s.Pairs, s.Tracks = append(s.Pairs, msd.Pairs[j]), append(s.Tracks, msd.Tracks[j])
	}
	return s
}

// msdChart draws the measured curve with the fitted ones.
func msdChart(in *inspect.Inspection, msd analysis.MSD, curves []curve) chart.Chart {
	c := chart.Chart{Title: "MSD", Empty: noFit, FromZero: true, Curves: true}
	if in.Data == nil {
		return c
	}
	reach, top := float64(len(msd.Value))*msd.Dt, largest(msd.Value)
	area, time := in.Units().Length.Area(top), show.Time(in.Whole.Units, 2*reach)
	c.X, c.Y = lagAxis(time.Name), msdAxis(area)
	c.X.Holds = []float64{0}
	draw := func(s chart.Series, theory func(lag, exposure float64) float64, exposure float64) {
		s.Clipped = s.Minor || theory(reach, exposure) > 2*top
		// The lags crowd at the short end, so that the curve is smooth on log axes too.
		s = chart.Curve(s, 0, 1, 60, func(float64) float64 { return 0 })
		for i, along := range s.X {
			lag := msd.Dt + (reach-msd.Dt)*along*along
			s.X[i], s.Y[i] = lag*time.Factor, theory(lag, exposure)*area.Factor
		}
		c.Add(s)
	}
	if truth := in.Truth; truth != nil && truth.Motion == model.Box && truth.FreeShare == 0 && truth.NoiseZ == 0 {
		draw(chart.Series{Name: "true box", Ink: chart.Truth, Extra: true, Minor: true}, truth.Truth().BoxMSD,
			truth.Exposure)
	}
	for _, fitted := range curves {
		draw(fitted.Series, fitted.msd, min(in.Data.Exposure(), msd.Dt))
	}
	c.Add(measured(in, chart.Series{Name: "measured", Short: "data", Kind: chart.Dots}, msd, time, area))
	return c
}

// Ensemble draws the MSD of a pool, and the number of tracks behind each lag. full may be nil.
func Ensemble(in *inspect.Inspection, measured analysis.MSD, full *analysis.Result) (msd, behind chart.Chart) {
	msd = msdChart(in, measured, curvesOf(in, full))
	msd.Title = "Ensemble MSD"
	behind = chart.Chart{
		Title: "Tracks behind each lag", Short: "Tracks in each lag", X: lagAxis("frames"),
		Y: chart.Axis{Name: "Number of tracks"}, FromZero: true, Counts: true, Empty: noFit,
	}
	if n := len(measured.Tracks); n > 1 {
		behind.Add(chart.Curve(chart.Series{}, 1, float64(n), n,
			func(lag float64) float64 { return float64(measured.Tracks[int(lag+0.5)-1]) }))
	}
	return msd, behind
}
