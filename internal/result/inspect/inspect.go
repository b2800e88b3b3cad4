// Package inspect applies settings to tracks, and has package analysis fit them. The screen, the
// commands and the figures all go through it, and so agree. It estimates nothing itself.
//
// Start at [Track] and [Pool], which give an [Inspection]. [Work] does what needs the model of a file: its
// populations, segments and comparisons. Package prose words the results, and package drawing draws them.
package inspect

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Inspection is the quick look at a track or a pool: the raw and corrected fit.
type Inspection struct {
	// Name is that of the file, or of the files together.
	Name     string
	Settings param.Settings
	Axis     model.Axis
	// Whole is the calibrated track, and Used what the settings leave of it. For a pool both are its longest.
	Whole, Used model.Track
	Options     analysis.Options
	// Dropped holds the outliers of a lone track that were left out, and DroppedCount counts those of all tracks.
	Dropped      model.Track
	DroppedCount int
	// Drift is the path that was removed. It has no points if none was.
	Drift model.Track
	// Turn is the angle of any turning of the field that was removed with it, in radians.
	Turn float64
	// PixelSize is NaN unless all tracks were scaled by the same one.
	PixelSize float64
	// Stated says which part of the files it is of.
	Stated source.Stated
	// Faults are the warnings that come with the files.
	Faults []analysis.Warning
	// Err says why there is no Data and no Fit.
	Err  error
	Data *analysis.Data
	Fit  analysis.Fit
	// HandLogLik is the log-likelihood of the guess in the settings, or NaN.
	HandLogLik float64
	// Truth is set for simulated tracks.
	Truth *model.Simulation
	// Pool is nil for a lone track.
	Members *Members
}

// Track fits one axis of a track, under its source's calibration. It fails only if ctx is done.
func Track(ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings) (*Inspection, error) {
	in, err := withSettings(ctx, src, index, axis, s, sharedOnly(s.Drift))
	if err != nil {
		return in, err
	}
	if s.Drift == param.LinearDrift {
		in.removeLine(drift.Line(in.Used))
	}
	return in, in.fitUsed(ctx)
}

// withSettings applies the settings to a track, but for its file's drift, which is removed the given way.
func withSettings(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings, way param.Drift,
) (*Inspection, error) {
	s.Calibration = src.Calibration
	in := &Inspection{Name: src.Name, Settings: s, Axis: axis, PixelSize: src.PixelSize(), HandLogLik: math.NaN()}
	movie, err := src.Movie(ctx, way)
	if err != nil {
		in.Err = err
		return in, err
	}
	if truth := src.Truth(); truth != nil {
		in.Truth = new(truth.Of(index))
	}
	in.Whole, in.Faults = movie.Track(index, axis), src.Faults(index)
	in.Drift, in.Turn = movie.Drift(index)
	in.Used, in.Stated = src.Selection().Frames.Of(in.Whole).Cut(s.Window), src.Stated(index)
	if s.DropOutliers {
		outliers := analysis.Outliers(in.Used)[0]
		in.Used, in.Dropped, in.DroppedCount = in.Used.Without(outliers), in.Used.Only(outliers), len(outliers)
	}
	in.Options, in.Err = options(s, in.Whole)
	return in, nil
}

// sharedOnly returns the way to remove drift from a lone track's whole file.
func sharedOnly(way param.Drift) param.Drift {
	if way == param.LinearDrift {
		return param.NoDrift
	}
	return way
}

// removeLine takes a line that was fitted to the points in use off the track, and keeps it as the drift.
func (in *Inspection) removeLine(line drift.Trend) {
	in.Options.Detrended = true
	if in.Used.Len() < 3 {
		return
	}
	in.Whole, in.Used, in.Dropped = line.Remove(in.Whole), line.Remove(in.Used), line.Remove(in.Dropped)
	in.Drift = in.Used.Only([]int{0, in.Used.Len() - 1})
	for a, pos := range in.Drift.Pos {
		if pos != nil {
			pos[0], pos[1] = 0, line.Velocity[a]*(in.Drift.Frame[1]-in.Drift.Frame[0])
		}
	}
}

func options(s param.Settings, calibrated model.Track) (analysis.Options, error) {
	o, err := s.Calibration.Options(calibrated)
	o.ZeroCentre, o.DriftRemoved = s.ZeroCentre, s.Drift == param.SharedDrift
	return o, err
}

// recording returns the points in use of a lone track.
func (in *Inspection) recording() analysis.Recording {
	return analysis.Recording{Track: in.Used, Options: in.Options}
}

func (in *Inspection) fitUsed(ctx context.Context) error {
	return in.fit(ctx, []analysis.Recording{in.recording()})
}

// prepare sets Data, or else Err.
func (in *Inspection) prepare(recordings []analysis.Recording) {
	if in.Err == nil {
		in.Data, in.Err = analysis.PrepareInPlace(in.Axis, recordings)
	}
}

func (in *Inspection) fit(ctx context.Context, recordings []analysis.Recording) (err error) {
	in.prepare(recordings)
	if in.Err != nil {
		return nil
	}
	in.Fit, err = in.Data.Fit(ctx)
	if in.ByHand() {
		in.HandLogLik = in.Data.LogLik(in.Settings.Hand)
	}
	return err
}

// Analyze returns the full result, or nil if nothing was fitted. It fails only if ctx is done.
func (in *Inspection) Analyze(ctx context.Context) (*analysis.Result, error) {
	if in.Data == nil {
		return nil, ctx.Err()
	}
	r, err := in.Data.Analyze(ctx)
	if err == nil && in.Members != nil && in.Data.Tracks() > 1 { // a pool is warned of drift and blur as its cell is
		at, unlike := max(slices.Index(r.Warnings, analysis.Drift), 0), slices.Contains(r.Warnings, analysis.MixedTracks)
		r.Warnings = slices.DeleteFunc(r.Warnings, func(w analysis.Warning) bool {
			return w == analysis.Drift || w == analysis.BlurSuspected && unlike
		})
		if in.Members.drift(ctx, in.Axis) > 0 {
			r.Warnings = slices.Insert(r.Warnings, at, analysis.Drift)
		}
		err = ctx.Err()
	}
	r.Warnings = slices.Concat(in.Faults, r.Warnings)
	return &r, err
}

// AnalyzeEachAxis returns the full result of each coordinate by itself, or nil for one that has no fit.
// It fails only if ctx is done.
func (in *Inspection) AnalyzeEachAxis(ctx context.Context) ([]*analysis.Result, error) {
	recordings := []analysis.Recording{in.recording()}
	if in.Members != nil {
		recordings = in.Members.Recordings
	}
	results := make([]*analysis.Result, len(in.Axis.Coordinates()))
	for k, axis := range in.Axis.Coordinates() {
		d, err := analysis.PrepareInPlace(axis, recordings)
		if err != nil {
			continue
		}
		r, err := d.Analyze(ctx)
		if err != nil {
			return nil, err
		}
		results[k] = &r
	}
	return results, nil
}

// ByHand reports whether there is a guess to compare with the fit.
func (in *Inspection) ByHand() bool { return in.Settings.Hand.Kappa > 0 && in.Settings.Hand.D > 0 }

// Units chooses units from the extent of the track, which no fit can upset.
func (in *Inspection) Units() show.Units {
	t, size := in.Whole, 0.0
	if x := t.Pos[in.Axis.Coordinates()[0]]; len(x) > 1 {
		x = x[:min(len(x), 1000)]
		size = (floats.Max(x) - floats.Min(x)) / 2
	}
	return show.UnitsFor(t.Units, size)
}

// Lags returns the longest lag to show: a quarter of the track, or less if the curve is long flat by then.
func (in *Inspection) Lags() int {
	if in.Settings.MaxLag > 0 || in.Data == nil {
		return in.Settings.MaxLag
	}
	lags := max(in.Used.Len()/4, min(in.Used.Len()-1, 8))
	if flat := 8 / (in.Fit.Raw.Kappa * in.Data.Dt()); !(flat > float64(lags)) {
		enough := 40
		for float64(enough) < flat {
			enough *= 2
		}
		lags = min(lags, enough)
	}
	return lags
}

// MSD measures the curve over the lags that are shown. It is empty without a fit.
func (in *Inspection) MSD() analysis.MSD {
	if in.Data == nil {
		return analysis.MSD{}
	}
	return in.Data.MSD(in.Lags())
}
