package drift_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

func steadyAngle(frame float64) float64 { return 0.004 * frame }

// rigid turns the field about a centre, and then puts it on a stage, if there is one.
func rigid(centre complex128, angle func(frame float64) float64, s stage) carrier {
	return func(z complex128, frame float64) complex128 {
		z = centre + (z-centre)*cmplx.Rect(1, angle(frame))
		if s != nil {
			z += complex(s(frame)[model.X], s(frame)[model.Y])
		}
		return z
	}
}

var turning = rigid(10+10i, steadyAngle, nil)

// The field's edge moves by 2 µm or more, of which less than a corral's width may be left.
func TestATurningIsWarnedOfAndRemoved(t *testing.T) {
	rocking := func(frame float64) float64 { return 0.2 * math.Sin(frame/15) }
	for _, c := range []struct {
		name   string
		centre complex128
		angle  func(float64) float64
		stage  stage
	}{
		{"about the middle", 10 + 10i, steadyAngle, nil},
		{"about a far point", -30 + 5i, steadyAngle, nil},
		{"on a moving stage", 10 + 10i, steadyAngle, circling},
		{"to and fro", 5 + 12i, rocking, steady},
		{"more than once round", 10 + 10i, func(frame float64) float64 { return -0.07 * frame }, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			truth := scattered(30, 100, 1, confined)
			carry := rigid(c.centre, c.angle, c.stage)
			seen := carry.moved(truth)
			for _, axis := range []model.Axis{model.X, model.Y, model.XY} {
				near(t, "p on "+axis.String(), drift.PShared(seen, axis), 0, drift.Level)
			}
			near(t, "p on z", drift.PShared(seen, model.Z), drift.PShared(truth, model.Z), 0)
			got, path := removed(t, drift.RemoveShared, seen)
			near(t, "what is left in the tracks", worstMiss(got, truth), 0, 0.2)
			near(t, "the change to the caller's tracks", worstMiss(seen, carry.moved(truth)), 0, 0)
			if path.Angle == nil {
				t.Fatal("the path has no angle")
			}
			centre := complex(path.Centre[model.X], path.Centre[model.Y])
			for i, frame := range path.Frame {
				near(t, "the angle", path.Angle[i], c.angle(frame), 0.02)
				moved := complex(path.Pos[model.X][i], path.Pos[model.Y][i])
				near(t, "the centre's error", cmplx.Abs(centre+moved-carry(centre, frame)), 0, 0.2)
			}
		})
	}
}

// A track that starts late keeps the direction that the field then had, so only its distances can be compared.
func TestShortTracksShowATurning(t *testing.T) {
	truth := scattered(200, 10, 2, immobile)
	for k, track := range truth {
		for i := range track.Frame {
			track.Frame[i] += float64(k / 2)
		}
	}
	seen := turning.moved(truth)
	near(t, "p", drift.PShared(seen, model.XY), 0, drift.Level)
	got, path := removed(t, drift.RemoveShared, seen)
	near(t, "the mean squared displacement", endToEnd(got)/endToEnd(truth), 1, 0.1)
	last := len(path.Frame) - 1
	near(t, "the last angle", path.Angle[last], steadyAngle(path.Frame[last]), 0.02)
}

// endToEnd returns the sum of the tracks' squared displacements in xy.
func endToEnd(tracks []model.Track) (sum float64) {
	for _, track := range tracks {
		for _, pos := range track.Pos[:model.Z] {
			sum += math.Pow(pos[len(pos)-1]-pos[0], 2)
		}
	}
	return sum
}

func TestATranslationIsNoTurning(t *testing.T) {
	truth := scattered(30, 100, 3, confined)
	for _, s := range []stage{steady, circling} {
		if _, path := removed(t, drift.RemoveShared, s.moved(truth)); path.Angle != nil {
			t.Errorf("the field turned by %g", path.Angle[len(path.Angle)-1])
		}
	}
	alongY := stage(func(frame float64) [2]float64 { return [2]float64{0, 0.1 * frame} })
	near(t, "p on x with a drift along y", drift.PShared(alongY.moved(truth), model.X), 1, 1-drift.Level)
	near(t, "p on x with a turning too", drift.PShared(alongY.moved(turning.moved(truth)), model.X), 0, drift.Level)
}

func TestOneAxisCannotTurn(t *testing.T) {
	got, path := removed(t, drift.RemoveShared, onlyX(turning.moved(scattered(10, 50, 4, confined))))
	if path.Angle != nil || path.Pos[model.Y] != nil || got[0].Pos[model.Y] != nil {
		t.Error("tracks on x alone were given a y or an angle")
	}
}

// A far track has a long lever, and would explain its own jump as a turning if it were asked.
func TestATrackDoesNotFindItsOwnTurning(t *testing.T) {
	truth := scattered(20, 100, 5, immobile)
	far := carrier(func(z complex128, frame float64) complex128 { return z + complex(60, math.Floor(frame/50)) })
	copy(truth, far.moved(truth[:1]))
	got, _ := removed(t, drift.RemoveShared, turning.moved(truth))
	near(t, "the error of the track that jumps by 1 µm", worstMiss(got[:1], truth[:1]), 0, 0.2)
}

func TestResultsDependOnNeitherOrderNorUnitsNorOrigin(t *testing.T) {
	seen := rigid(3+4i, steadyAngle, circling).moved(scattered(12, 60, 6, confined, immobile))
	want, _ := removed(t, drift.RemoveShared, seen)
	logP := math.Log(drift.PShared(seen, model.XY))
	for _, unit := range []complex128{1e-150, 1e3, 1e150} {
		there := carrier(func(z complex128, _ float64) complex128 { return (z + 1000) * unit })
		back := carrier(func(z complex128, _ float64) complex128 { return z/unit - 1000 })
		other := there.moved(seen)
		slices.Reverse(other)
		near(t, "ln p", math.Log(drift.PShared(other, model.XY)), logP, 1e-6)
		got, _ := removed(t, drift.RemoveShared, other)
		slices.Reverse(got)
		near(t, "the difference", worstMiss(back.moved(got), want), 0, 1e-8)
	}
}
