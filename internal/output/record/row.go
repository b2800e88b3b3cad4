// Package record writes results as tables, CSV and JSON.
//
// Start at [Row], the result for one track or pool, and [Encoder], which writes any record.
package record

import (
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"strings"
	"sync"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/support/version"
	"github.com/corral/corral/model"
)

// Row is the result for one axis of a track or a pool.
type Row struct {
	File, Track string
	Axis        model.Axis
	N, Tracks   int
	Pooled      bool
	Origin
	HandLogLik float64
	// Centre is the mean x and y of the points in use, and Frames are their first and last.
	Centre, Frames [2]float64
	// Dropped counts the outliers that were left out.
	Dropped int
	// Result is nil if nothing was fitted, and holds only the Fit unless Full.
	Result   *analysis.Result
	Full     bool
	Headline prose.Headline
	// Caveats must be said with the answer.
	Caveats []string
	// Cell, unless nil, is what a pool of unlike tracks holds, which goes before its own answer.
	Cell *prose.CellAnswer
	// OfCell holds the warnings of that answer, for any pool.
	OfCell []prose.Caveat
	// Faults are the warnings of the file, which a full result has too.
	Faults []analysis.Warning
	// Refusal says why nothing was fitted.
	Refusal error
	// Segments is zero unless the track was cut.
	Segments int
}

// Origin is what made a row, besides the data.
type Origin struct {
	Units                   model.Units
	Dt, Exposure, PixelSize float64
	Stated                  source.Stated
}

// OriginOf returns the calibration and the selection that an inspection was made with.
func OriginOf(in *inspect.Inspection) Origin {
	o := Origin{in.Whole.Units, in.Whole.Dt, in.Options.Exposure, in.PixelSize, in.Stated}
	if in.Data != nil {
		o.Dt, o.Exposure = in.Data.Dt(), in.Data.Exposure()
	}
	return o
}

func (o Origin) stamp(to *fieldWriter) {
	to.number("exposure", o.Exposure)
	to.number("pixel_size", o.PixelSize)
	to.text("version", version.Text())
}

// selectionFields writes which part of its files a row is of.
func selectionFields(to *fieldWriter, s source.Stated) {
	to.text("selection", s.Selection)
	to.text("group", s.Condition)
}

// pooledTrack is the track name of a pooled row.
const pooledTrack = "pooled"

// NewRow reports an inspection, with its full result if that is not nil.
func NewRow(in *inspect.Inspection, full *analysis.Result) Row {
	r := Row{
		File: in.Name, Track: in.Whole.ID, Axis: in.Axis, N: in.Used.Len(), Pooled: in.Members != nil,
		Origin: OriginOf(in), HandLogLik: in.HandLogLik, Dropped: in.DroppedCount, Result: full, Full: full != nil,
		Refusal: in.Err, Faults: in.Faults,
	}
	for a := range r.Centre {
		r.Centre[a] = stat.Mean(in.Used.Pos[a], nil)
	}
	r.Frames = [2]float64{math.NaN(), math.NaN()}
	if n := in.Used.Len(); n > 0 {
		r.Frames = [2]float64{in.Used.Frame[0], in.Used.Frame[n-1]}
	}
	if r.Pooled {
		r.Track = pooledTrack
	}
	if in.Data != nil {
		r.N, r.Tracks = in.Data.Points(), in.Data.Tracks()
	}
	if full != nil {
		r.Headline, r.Caveats = prose.TrackHeadline(in, full), prose.MotionCaveats(in, full)
	} else if in.Data != nil {
		r.Result = &analysis.Result{Fit: in.Fit}
	}
	return r
}

// SetCell gives a pool's row the warnings of its cell's answer, and that answer too if its tracks differ.
func (r *Row) SetCell(h prose.CellAnswer) {
	if r.OfCell = prose.Warnings(h.Caveats()); r.Unlike() {
		r.Cell = &h
	} else if h.InDoubt() {
		r.Headline = r.Headline.InDoubt()
	}
}

// Analyze completes an inspection and reports it. It fails only if ctx is done.
func Analyze(ctx context.Context, in *inspect.Inspection) (Row, error) {
	full, err := in.Analyze(ctx)
	if err != nil {
		return Row{}, err
	}
	return NewRow(in, full), nil
}

func (r *Row) fields(to *fieldWriter) {
	to.text("file", r.File)
	to.text("track", r.Track)
	r.estimateFields(to)
	to.text("reason", r.Reason())
	to.text("motion", string(r.Motion()))
	r.rivalFields(to)
	r.motionFields(to, r.Motion())
	r.shapeFields(to)
	if !r.Pooled {
		to.number("centre_x", r.Centre[0])
		to.number("centre_y", r.Centre[1])
		to.number("first_frame", r.Frames[0])
		to.number("last_frame", r.Frames[1])
	}
	selectionFields(to, r.Stated)
}

func (r *Row) shapeFields(to *fieldWriter) {
	full, thickness := r.full(), analysis.Undefined()
	if full.Plane != nil {
		thickness = full.Plane.Thickness
	}
	to.text("shape", string(full.Shape()))
	to.text("wall", string(full.Wall))
	to.estimate("noise_z", full.NoiseZ)
	to.estimate("thickness", thickness)
}

func (r *Row) estimateFields(to *fieldWriter) {
	to.text("axis", r.Axis.String())
	to.count("n", r.N)
	if r.Pooled {
		to.count("tracks", r.Tracks)
	}
	to.number("dt", r.Dt)
	to.units(r.Units)
	fit, full := r.Fit(), r.full()
	to.number("kappa_raw", fit.Raw.Kappa)
	to.number("D_raw", fit.Raw.D)
	to.number("noise_raw", fit.Raw.Noise)
	to.number("L_raw", fit.Raw.L())
	to.number("radius_raw", fit.Raw.Radius())
	to.number("loglik_raw", fit.LogLik)
	to.number("kappa_corrected", fit.Corrected.Kappa)
	to.number("L_corrected", fit.Corrected.L())
	to.number("radius_corrected", fit.Corrected.Radius())
	names := [...]string{"kappa", "D", "noise", "L", "radius"}
	estimates := [...]analysis.Estimate{full.Best.Kappa, full.Best.D, full.Best.Noise, full.Best.L, full.Best.Radius}
	for i, e := range estimates {
		to.number(names[i]+"_best", e.Value)
	}
	for i, e := range estimates {
		to.interval(names[i], e.Interval)
	}
	to.text("verdict", string(r.Verdict()))
	to.number("p_free", full.PFree)
	to.number("p_noise", full.PNoise)
	to.number("p_fit", full.PFit)
	to.list("warnings", r.Warnings())
	to.number("D_free", full.Free.D)
	to.number("noise_free", full.Free.Noise)
	to.number("loglik_hand", r.HandLogLik)
}

func (r *Row) rivalFields(to *fieldWriter) {
	full, outliers := r.full(), math.NaN()
	if r.Full || r.Dropped > 0 {
		outliers = float64(r.Dropped + full.Outliers)
	}
	to.estimate("alpha", full.Alpha)
	to.number("outliers", outliers)
	r.stamp(to)
	to.interval("D_free", full.FreeD.Interval)
	to.number("speed", full.Speed)
	to.number("frames_to_tell", full.FramesToTell)
}

// motionFields writes the quantities of the given motion's fit, and leaves those that only other motions have empty.
func (r *Row) motionFields(to *fieldWriter, reading analysis.Motion) {
	var fit *analysis.MotionFit
	if r.Full {
		fit = r.Result.FitOf(reading)
	}
	to.estimate(motion.D+"_motion", fit.Estimate(motion.D))
	to.estimate(motion.L+"_motion", fit.Estimate(motion.L))
	for _, name := range ownQuantities() {
		to.estimate(name, fit.Estimate(name))
	}
}

// ownQuantities returns the names of the motions' quantities that have no field among those that every row fills.
var ownQuantities = sync.OnceValue(func() []string {
	known := []string{motion.D, motion.L, motion.Alpha, motion.Speed}
	written := len(known)
	for _, m := range motion.List() {
		for _, q := range m.Quantities {
			if !slices.Contains(known, q.Name) {
				known = append(known, q.Name)
			}
		}
	}
	return known[written:]
})

// Verdict returns the row's verdict, which is empty if there is none.
func (r *Row) Verdict() analysis.Verdict {
	switch {
	case r.Result != nil:
		return r.Result.Verdict
	case errors.Is(r.Refusal, analysis.ErrTooShort):
		return analysis.TooShort
	case errors.Is(r.Refusal, analysis.ErrConstant):
		return analysis.NoiseOnly
	}
	return ""
}

// Motion returns the row's motion type, which is empty if there is none.
func (r *Row) Motion() analysis.Motion {
	switch {
	case r.Result != nil:
		return r.Result.Motion
	case r.Verdict() == analysis.TooShort:
		return analysis.MotionTooShort
	case r.Verdict() == analysis.NoiseOnly:
		return analysis.MotionNoiseOnly
	}
	return ""
}

// refusalCode returns the warning code of a reason not to fit, if it has one.
func refusalCode(err error) string {
	return map[error]string{
		analysis.ErrConstant: "constant", analysis.ErrRepeated: "repeated_frames",
		analysis.ErrExposure: "exposure_too_long", analysis.ErrNoSigma: "no_uncertainty", analysis.ErrNoAxis: "no_axis",
		analysis.ErrRange: "out_of_range", analysis.ErrZUnit: "z_unit",
		analysis.ErrUnits: "mixed_units", analysis.ErrFlat: "constant_axis",
	}[err]
}

// Warnings returns the row's warning codes.
func (r *Row) Warnings() []string {
	warnings := r.Faults
	if r.Full {
		warnings = r.Result.Warnings
	}
	var codes []string
	for _, w := range warnings {
		codes = append(codes, string(w))
	}
	codes = append(codes, prose.Codes(r.ModelCaveats())...)
	switch {
	case r.Full:
	case r.Result != nil && r.Result.Why != "":
		codes = append(codes, string(analysis.NoCorrection))
	case r.Result == nil && refusalCode(r.Refusal) != "":
		codes = append(codes, refusalCode(r.Refusal))
	}
	return codes
}

// Reason puts the motion type, and any undefined estimate, into words.
func (r *Row) Reason() string {
	var said []string
	if r.Cell != nil {
		said = r.Cell.Lines()
	}
	return strings.Join(slices.Concat(said, []string{r.ownReason()}, prose.Texts(r.ModelCaveats())), " ")
}

// ModelCaveats returns the warnings that only the cell's model gives.
func (r *Row) ModelCaveats() []prose.Caveat {
	return slices.DeleteFunc(slices.Clone(r.OfCell), func(c prose.Caveat) bool {
		return !c.Kind.IsOfModel() || slices.Contains(r.full().Warnings, analysis.Warning(c.Kind.Code()))
	})
}

// Unlike reports whether the row is of a pool whose tracks differ.
func (r *Row) Unlike() bool {
	return r.Full && slices.Contains(r.Result.Warnings, analysis.MixedTracks)
}

// Finding is the reason, less the advice that goes with a refusal.
func (r *Row) Finding() string {
	if r.Result == nil && r.Refusal != nil {
		return show.Capital(prose.Cause(r.Refusal)) + "."
	}
	return r.Reason()
}

func (r *Row) ownReason() string {
	switch {
	case r.Result == nil && r.Refusal == nil:
		return ""
	case r.Result == nil:
		return show.Sentence(r.Refusal)
	case r.Full:
		said := append([]string{r.Headline.String()}, r.Caveats...)
		said = append(said, prose.UnknownWall(r.Result), prose.Evidence(r.Result), r.Result.Why)
		return strings.Join(slices.DeleteFunc(said, func(text string) bool { return text == "" }), " ")
	}
	return r.Result.Why
}

// Fit returns the raw and corrected estimates, undefined if there are none.
func (r *Row) Fit() analysis.Fit {
	if r.Result == nil {
		none := model.Params{Kappa: math.NaN(), D: math.NaN(), Noise: math.NaN()}
		return analysis.Fit{Raw: none, Corrected: none, LogLik: math.NaN()}
	}
	return r.Result.Fit
}

// full returns the full result, with every number undefined if there is none.
func (r *Row) full() analysis.Result {
	if r.Full {
		return *r.Result
	}
	none, nan := analysis.Undefined(), math.NaN()
	return analysis.Result{
		Best: analysis.Best{Kappa: none, D: none, Noise: none, L: none, Radius: none},
		Free: model.Params{D: nan, Noise: nan}, PFree: nan, PNoise: nan, PFit: nan, FreeD: none, Alpha: none,
		Speed: nan, FramesToTell: nan, NoiseZ: none,
	}
}

// Value returns what the row has in a column. What its motion type gives no meaning to is NaN:
// a free track has no L.
func (r *Row) Value(column source.Column) float64 {
	switch {
	case column == source.Points:
		return float64(r.N)
	case column == source.Segments && r.Segments > 0:
		return float64(r.Segments)
	case !r.Full:
		return math.NaN()
	}
	full := r.Result
	// held returns a value of the spring's fit, if the motion type rests on that.
	held := func(v float64) float64 {
		if prose.RestsOnSpring(full) {
			return v
		}
		return math.NaN()
	}
	switch column {
	case source.PFree:
		return full.PFree
	case source.BestL:
		return r.quoted(motion.L).Value
	case source.BestKappa:
		return held(full.Best.Kappa.Value)
	case source.RawKappa:
		return full.Raw.Kappa
	case source.CorrectedKappa:
		return full.Corrected.Kappa
	case source.RawL:
		return held(full.Raw.L())
	case source.CorrectedL:
		return held(full.Corrected.L())
	case source.Alpha:
		return r.quoted(motion.Alpha).Value
	case source.WarningCount:
		return float64(len(full.Warnings))
	case source.QuotedD:
		return r.quoted(motion.D).Value
	}
	return math.NaN()
}

// quoted returns a quantity from the first of the fits that a full row's motion type rests on which has it.
func (r *Row) quoted(quantity string) analysis.Estimate {
	for _, fit := range r.Result.Candidates() {
		if e := fit.Estimate(quantity); !math.IsNaN(e.Value) {
			return e
		}
	}
	return analysis.Undefined()
}

// Examine fits a track in full, and with cut counts its segments too. It fails only if ctx is done.
func Examine(
	ctx context.Context, src source.Source, index int, axis model.Axis, s param.Settings, cut bool,
) (Row, error) {
	in, err := inspect.Track(ctx, src, index, axis, s)
	if err != nil {
		return Row{}, err
	}
	row, err := Analyze(ctx, in)
	if cut && row.Full {
		row.Segments, err = inspect.Segmenter{}.Count(ctx, src, index, axis, s)
	}
	return row, err
}

// Marks returns what the plots of many tracks show of each row.
func Marks(rows []*Row) iter.Seq[drawing.TrackMark] {
	return func(yield func(drawing.TrackMark) bool) {
		for _, r := range rows {
			if !yield(drawing.TrackMark{
				Motion: r.Motion(), Units: r.Units, L: r.Value(source.BestL), D: r.Value(source.QuotedD),
			}) {
				return
			}
		}
	}
}

// CountIn adds the row to a census, unless it was neither tested nor too short for that.
func (r *Row) CountIn(c *analysis.Census) {
	if r.Full || r.Verdict() == analysis.TooShort {
		c.Add(r.Motion())
	}
}
