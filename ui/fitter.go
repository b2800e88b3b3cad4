package ui

import (
	"context"
	"slices"
	"time"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// request is all that a fit depends on.
type request struct {
	source   source.Source
	index    int
	settings param.Settings
}

func (r request) axis() model.Axis { return r.settings.AxisAmong(r.source.Axes()) }

// scene is what is known of the open track. Its parts arrive in this order.
type scene struct {
	request
	in     *inspect.Inspection
	sketch *drawing.Sketch
	notes  []trackfile.Note
	// The findings may be left from the last settings, to keep the picture steady.
	inspect.Findings
	// apart is the answer for each axis by itself, if they disagree.
	apart prose.Headline
	// fresh means that Full belongs to the quick fit, in, and cut means that Segmentation does.
	fresh, cut bool
	charts     drawing.Charts
}

// current returns the full result if it belongs to the quick fit, or nil.
func (s scene) current() *analysis.Result {
	if !s.fresh {
		return nil
	}
	return s.Full
}

// fitter keeps the scene up with the settings.
type fitter struct {
	scene                       scene
	quick, slow, cutting, clock job
	meter                       *work.Meter
	// chosen is the segment that is wanted, counted from 1, or 0 for the whole track.
	chosen int
	// paced holds refits apart, for a slow link.
	paced     bool
	lastStart time.Time
	asked     request
}

func (f *fitter) updating() bool {
	return f.quick.running() || f.scene.in != nil && f.scene.in.Data != nil && !f.scene.fresh
}

// longTrack is the number of points from which finding segments shows its progress.
const longTrack = 3000

func (f *fitter) cuttingLongTrack() bool {
	return f.cutting.running() && f.scene.in.Used.Len() > longTrack
}

func (f *fitter) catchUp(sh *shell, want request, cut bool) {
	s := f.scene
	if s.request != want {
		f.chosen = 0
	}
	switch {
	case f.quick.running():
		// Keys that come meanwhile merge into the one refit that follows. A slow
		// refit is cancelled for them; a quick one is shown, or a held key would show nothing.
		if f.asked != want && time.Since(f.lastStart) >= 2*livePace {
			f.refit(sh, want)
		}
	case s.in == nil || s.request != want || s.Chosen != f.chosen:
		f.refit(sh, want)
	case s.in.Data == nil || f.slow.running() || f.cutting.running():
	case !s.fresh:
		f.analyze(sh)
	case !s.cut && cut:
		f.findSegments(sh)
	}
	sh.tick(&f.clock, f.cuttingLongTrack())
}

func (f *fitter) refit(sh *shell, want request) {
	f.slow.stop()
	f.cutting.stop()
	if wait := livePace*3/4 - time.Since(f.lastStart); f.paced && wait > 0 {
		sh.run(f.quick.wait(sh.ctx, wait))
		return
	}
	f.lastStart, f.asked = time.Now(), want
	old, next := f.scene, scene{request: want}
	next.Chosen = f.chosen
	sh.start(&f.quick, func(ctx context.Context) func() {
		// A cancelled result is dropped, so errors need no handling here.
		if next.Chosen > 0 {
			next.in, _ = old.Segmentation.Inspect(ctx, next.Chosen-1)
		} else {
			next.in, _ = inspect.Track(ctx, want.source, want.index, want.axis(), want.settings)
		}
		if ctx.Err() != nil {
			return nil
		}
		next.inherit(old)
		next.sketch, next.notes = drawing.NewSketch(next.in), want.source.Notes()
		next.charts = next.sketch.Charts(next.Findings)
		return func() { f.scene = next }
	})
}

// inherit keeps the last findings up, if they are of the same track.
func (s *scene) inherit(old scene) {
	switch {
	case old.in == nil:
	case old.request == s.request: // another stretch
		s.Segmentation, s.cut = old.Segmentation, old.cut
	case old.source.Name == s.source.Name && old.index == s.index && old.Chosen == 0 &&
		s.in.Data != nil && old.in.Whole.Units == s.in.Whole.Units && old.in.Axis == s.in.Axis:
		s.Full, s.Segmentation, s.apart = old.Full, old.Segmentation, old.apart
	}
}

func (f *fitter) analyze(sh *shell) {
	s := f.scene
	sh.start(&f.slow, func(ctx context.Context) func() {
		full, err := s.in.Analyze(ctx)
		if err != nil {
			return nil
		}
		s.Full, s.fresh, s.apart = full, true, prose.Headline{}
		if slices.Contains(full.Warnings, analysis.AxesDisagree) {
			each, _ := s.in.AnalyzeEachAxis(ctx)
			s.apart = prose.EachAxis(s.in, each)
		}
		if full.Outliers+s.in.DroppedCount > 0 {
			s.sketch = s.sketch.WithOutliers()
		}
		s.charts = s.sketch.Charts(s.Findings)
		return func() { f.scene = s }
	})
}

func (f *fitter) findSegments(sh *shell) {
	s, meter, pool := f.scene, new(work.Meter), sh.cfg.Pool
	f.meter = meter
	sh.start(&f.cutting, func(ctx context.Context) func() {
		pool.Turn(ctx, func(run analysis.Runner) {
			s.Segmentation, _ = inspect.Segmenter{Run: meter.Counting(run)}.CutAndSize(ctx, s.source, s.index,
				s.in.Axis, s.settings)
		})
		if ctx.Err() != nil {
			return nil
		}
		s.cut, s.charts = true, s.sketch.Charts(s.Findings)
		return func() { f.scene = s }
	})
}

// refit keeps the fit up with the open track. Its segments wait while the table's first
// results take the cores, and while the model of the file that they need is on its way.
func (o *openTrack) refit() {
	busy := o.catalog.job.running() && !o.catalog.fitted() && !o.catalog.needsResults()
	o.fitter.catchUp(o.shell, o.files.request(), !busy && !o.model.job.running())
}

// stepSegment goes through the segments, and the whole track between the last and the first.
func (o *openTrack) stepSegment(by int) {
	switch s := o.fitter.scene; {
	case s.in.Data == nil && s.Chosen == 0:
		o.status = prose.Refusal(s.in)
	case !s.cut || s.request != o.files.request():
		o.status = "Finding the segments…"
		o.waiting = func() bool {
			ready := o.fitter.scene.cut || o.fitter.scene.in.Data == nil
			if ready && o.fitter.scene.request == o.files.request() {
				o.status = ""
				o.stepSegment(by)
				o.refit()
				return true
			}
			return false
		}
	case !s.Segmentation.Changes():
		o.status = "No change of motion is found: the track is one segment."
	default:
		places := len(s.Segmentation.Segments) + 1
		o.fitter.chosen = (o.fitter.chosen + by + places) % places
	}
}
