// Package kalman gives the log-likelihood of a track's displacements under any
// [motion.Process], with noise, blur and gaps, at a cost linear in the points (docs/method.md, "Motions").
//
// Start at [Filter]. recursion.go is the one plain Kalman filter, which a test holds to the
// dense normal likelihood. even.go, narrow.go and wide.go are tuned forms of it, and so is package ou; property
// tests hold those equal to it. [Likelihood] fits a motion, and gives its intervals.
// principal.go serves motions that differ from one direction to another.
// Everything is in the units of a [series.Set].
package kalman

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// Filter evaluates processes on the tracks of a set, which have one to three axes. It serves one goroutine.
type Filter struct {
	set      *series.Set
	shortest float64
	// shared means that several tracks use each process, so that a table of gains pays.
	shared bool
	// runs holds the axes that go through the data together. Those past its length are kept for their memory.
	runs []run
}

// run is the axes from one index up to another, at most two, which share a process.
type run struct {
	from, to int
	*axisFilter
}

// NewFilter returns a filter for the set's tracks. [Filter.Use] must come first.
func NewFilter(set *series.Set) *Filter {
	f := NewFilterOfParts(set, set.ShortestStep())
	f.shared = set.Tracks() > 1
	return f
}

// NewFilterOfParts returns a filter for [Filter.Of] alone. shortest is the least step that it will be given.
func NewFilterOfParts(set *series.Set, shortest float64) *Filter {
	return &Filter{set: set, shortest: shortest, shared: true, runs: make([]run, 0, set.Axes)}
}

// Use sets the process of each axis, which may differ in their noise or in anything else.
// The last one given serves all the axes that are left.
func (f *Filter) Use(processes ...motion.Process) {
	f.runs = f.runs[:0]
	for from := 0; from < f.set.Axes; {
		p := processes[min(from, len(processes)-1)]
		to := from + 1
		if to < f.set.Axes && same(p, processes[min(to, len(processes)-1)]) {
			to++
		}
		f.runs = f.runs[:len(f.runs)+1]
		r := &f.runs[len(f.runs)-1]
		if r.axisFilter == nil {
			r.axisFilter = &axisFilter{
				set: f.set, shortest: f.shortest, shared: f.shared, decays: make([]wideRow, len(f.set.CommonSteps)),
			}
		}
		r.from, r.to = from, to
		r.use(p)
		from = to
	}
}

func same(a, b motion.Process) bool {
	return a.D == b.D && a.VelocityVar == b.VelocityVar && a.NoiseVar == b.NoiseVar && slices.Equal(a.Modes, b.Modes)
}

// ofSeries returns the filter that serves series k of the set.
func (f *Filter) ofSeries(k int) *axisFilter {
	at := slices.IndexFunc(f.runs, func(r run) bool { return k%f.set.Axes < r.to })
	return f.runs[at].axisFilter
}

// Terms are the parts of a log-likelihood. C is the covariance of the displacements d.
type Terms struct {
	Quad   float64 // dᵀC⁻¹d
	LogDet float64 // ln det C
	DOF    float64 // the number of displacements, less any slopes that are integrated out
}

// LogLik returns the log-likelihood with the process scaled by a factor.
func (t Terms) LogLik(scale float64) float64 {
	return -(t.DOF*math.Log(2*math.Pi*scale) + t.LogDet + t.Quad/scale) / 2
}

// ShapeLogLik returns the log-likelihood with the process scaled by the factor that suits these terms best.
func (t Terms) ShapeLogLik() float64 { return t.LogLik(t.Quad / t.DOF) }

// All returns the terms of the whole set.
func (f *Filter) All() (sum Terms) {
	few := f.set.Condensed()
	for i := range few.Tracks() {
		t := f.Of(few.Track(i))
		sum.Quad += t.Quad
		sum.LogDet += few.Copies(i) * t.LogDet
	}
	sum.DOF = f.set.DOF()
	return sum
}

// Each returns the terms of every track.
func (f *Filter) Each() []Terms {
	terms := make([]Terms, f.set.Tracks())
	for i := range terms {
		terms[i] = f.Track(i)
	}
	return terms
}

// Track returns the terms of track i.
func (f *Filter) Track(i int) Terms { return f.Of(f.set.Track(i)) }

// Of returns the terms of the axes of a track, or of a part of one, which must be on the set's clock.
func (f *Filter) Of(axes []series.Series) (t Terms) {
	for _, r := range f.runs {
		r.addAxes(&t, axes[r.from:r.to])
	}
	t.DOF = float64(len(axes) * (len(axes[0].Y) - f.set.Nuisances()))
	return t
}

// Set returns the set that the filter runs on.
func (f *Filter) Set() *series.Set { return f.set }

// Steps returns the number of displacements of track i on one axis.
func (f *Filter) Steps(i int) int { return len(f.set.Track(i)[0].Y) - 1 }
