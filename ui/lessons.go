package ui

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/lab"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// lesson sets a scene, asks for a prediction, names a key, and explains what it did.
type lesson struct {
	title string
	stage func(s *model.Simulation)
	// tracks is the number that are simulated, if that is more than one.
	tracks int
	// look and bothAxes are for the Track view. Lessons that follow the paper stay on x.
	look     trackLook
	bothAxes bool
	// prepare is nil unless the lesson is in the Lab.
	prepare func(s *labSetup)
	// control is the parameter under the cursor, if the key changes one.
	control, keys, keyName string
	// repeats means that the key may be pressed again and again.
	repeats bool
	// act, unless nil, is what enter does in this lesson.
	act     func(v *learnView)
	ask     func(now facts) string
	explain func(before, after facts) string
}

// facts are the numbers on screen.
type facts struct {
	scene  scene
	run    labRun
	single lab.Trial
	// place is nil unless one is shown.
	place *inspect.Visited
	// draws holds the result after each press of the lesson's key so far.
	draws []*analysis.Result
}

func focusOn(plot int) trackLook { return trackLook{plotFocus: plotFocus{focus: plot}} }

func nm(length float64) string { return show.Number(1000*length) + " nm" }

func (f facts) rawD() string { return show.Number(f.scene.in.Fit.Raw.D) }

func (f facts) rawKappa() string { return show.Number(f.scene.in.Fit.Raw.Kappa) }

// offCentre returns how far the track's mean lies from the true centre.
func (f facts) offCentre() float64 { return math.Abs(stat.Mean(f.scene.in.Used.Pos[model.X], nil)) }

// restage returns the act that changes the simulation.
func restage(change func(s *model.Simulation)) func(v *learnView) {
	return func(v *learnView) { v.w.params.tweak(func(s *param.Settings) { change(&s.Sim) }) }
}

func (f facts) meanBias(e lab.Estimator) string {
	return show.Change(f.run.settings.Sim.Truth().Kappa, f.run.summaries[0][e][lab.Kappa].Mean)
}

func only(v *labSetup, quantity lab.Quantity, estimators ...lab.Estimator) {
	v.quantity, v.on = quantity, [lab.Estimators]bool{}
	for _, e := range estimators {
		v.on[e] = true
	}
}

const (
	bigLeft, bigLeftName   = "shift+left H", "shift+← (or H)"
	bigRight, bigRightName = "shift+right L", "shift+→ (or L)"
)

// lessons lists them in the order in which they are taught.
func lessons() []lesson {
	return slices.Concat(modelLessons(), biasLessons(), cellLessons(), []lesson{bestLesson(), placeLesson()})
}

// Lessons returns their number.
func Lessons() int { return len(lessons()) }
