package field_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/analysis/field"
	"github.com/corral/corral/analysis/population"
)

// track returns one that goes to and fro along x from a place, in a state and with a D.
func track(index int, x, y, step float64, points int, state population.State, d float32) field.Track {
	t := field.Track{Index: index}
	for i := range points {
		label := population.Label{Weight: 1, D: d}
		label.Chances[state] = 1
		t.X, t.Y, t.Labels = append(t.X, x+step*float64(i%2)), append(t.Y, y), append(t.Labels, label)
	}
	return t
}

func Example() {
	f := field.New([]field.Track{
		track(0, 0.5, 0.5, 0.01, 30, population.StateBound, 0), track(1, 8.2, 0.5, 0.5, 12, population.StateMobile, 2),
	})
	g := f.Grid(field.Rect{X1: 10, Y1: 1}, 10, 1)
	for _, column := range []int{0, 8} {
		state, _ := g.State(column, 0)
		fmt.Println(g.At(column, 0).Points, "points,", state, "with D =", g.D(column, 0))
	}
	// Output:
	// 30 points, bound with D = 0
	// 12 points, mobile with D = 2
}

func TestABinTellsOnlyWhatItsStepsCan(t *testing.T) {
	outside := track(4, 6.5, 0.5, 0, 50, population.StateBound, 0)
	outside.Unselected, outside.Labels = true, nil
	g := field.New([]field.Track{
		track(0, 0.5, 1.5, 0, 2, population.StateBound, 0),
		track(1, 3.5, 0.5, 0, 3, population.StateCorral, 1), track(2, 3.5, 0.5, 0, 1, population.StateMobile, 5),
		track(3, 4.5, 1.5, 0, 6, population.StateMobile, 2), outside,
	}).Grid(field.Rect{X1: 8, Y1: 2}, 8, 2)
	if state, _ := g.State(0, 1); state != population.NoState || !math.IsNaN(g.D(0, 1)) || g.At(0, 1).Points != 2 {
		t.Errorf("two steps are %q, with D = %g", state, g.D(0, 1))
	}
	if state, fraction := g.State(3, 0); state != population.StateCorral || fraction != 0.75 || g.D(3, 0) != 2 {
		t.Errorf("%g of the steps are %q, with D = %g", fraction, state, g.D(3, 0))
	}
	if b := g.At(6, 0); b.Points != 0 || b.Unselected != 50 || g.BinArea != 1 {
		t.Errorf("the unselected track gives %+v", b)
	}
}

func TestTheNearestTrackAndThoseInAWindow(t *testing.T) {
	f := field.New([]field.Track{
		track(7, 1, 1, 1, 4, population.StateMobile, 1), track(8, 2.5, 1, 1, 4, population.StateMobile, 1),
		track(9, 9, 9, 0, 4, population.StateBound, 0),
	})
	if near, found := f.Nearest(2.3, 1, 0.5); !found || near.Index != 8 {
		t.Errorf("the nearest is %d", near.Index)
	}
	if _, found := f.Nearest(5, 5, 1); found {
		t.Error("a track is found in an empty place")
	}
	window := field.Rect{X1: 3, Y1: 3}
	if tracks, legible := f.Crossing(window, 0.1, 4); !legible || len(tracks) != 2 {
		t.Errorf("%d tracks cross the window", len(tracks))
	}
	if _, legible := f.Crossing(window, 0.1, 5); legible {
		t.Error("two tracks of area 5 fit in 9")
	}
}

func TestTypicalTracksAreNotTheLongestOrTheWidest(t *testing.T) {
	tracks := []field.Track{track(99, 0, 0, 1.4, 100, population.StateBound, 0), track(98, 0, 0, 3, 20, population.StateMobile, 1)}
	for i := range 20 {
		tracks = append(tracks, track(i, 0, 0, 0.01*float64(i+1), 20+i%2*2, population.StateBound, 0))
	}
	var got []int
	for _, one := range field.New(tracks).Typical(population.StateBound, 3, 100) {
		got = append(got, one.Index)
	}
	if len(got) != 3 || slices.Min(got) < 5 || slices.Max(got) > 13 {
		t.Errorf("the examples are the tracks %v", got)
	}
}
