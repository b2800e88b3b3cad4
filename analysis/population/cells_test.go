package population_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// inCells returns so many free tracks for each cell, which has a D of its own, and the cell of each track.
func inCells(each int, ds ...float64) (tracks []model.Track, cells []int) {
	for cell, d := range ds {
		tracks = append(tracks, draw(free(d, cell), each)...)
		cells = append(cells, slices.Repeat([]int{cell}, each)...)
	}
	return tracks, cells
}

// pooledD returns the D of the tracks as one population.
func pooledD(t *testing.T, tracks []model.Track, cells []int) analysis.Estimate {
	t.Helper()
	return find(t, tracks, population.Options{Count: 1, Cells: cells}).Populations[0].D
}

func TestIntervalsAllowForTheSpreadBetweenCells(t *testing.T) {
	const student = 2.776 // the 97.5% point of t with 4 degrees of freedom
	ds := []float64{0.6, 0.8, 1, 1.2, 1.4}
	tracks, cells := inCells(100, ds...)
	want := student * stat.StdDev(ds, nil) / math.Sqrt(5) / stat.Mean(ds, nil)
	byCell := pooledD(t, tracks, cells)
	near(t, "D", byCell.Value, 1, 0.1)
	near(t, "the margin of ln D", logMargin(byCell), want, 0.3*want)
	if margin := logMargin(pooledD(t, tracks, nil)); !(margin < want/3) {
		t.Errorf("with no cells the margin of ln D is %.3f, want far under %.3f", margin, want)
	}
}

func TestEveryWayToNumberTheCellsAgrees(t *testing.T) {
	tracks, cells := inCells(15, 0.5, 1, 2)
	numbered := func(numbers ...int) (out []int) {
		for _, cell := range cells {
			out = append(out, numbers[cell])
		}
		return out
	}
	// Tracks of one point are left out. They come first, within a cell, and last, and make a cell of their own.
	point := tracks[0].Part(0, 1)
	lone := []model.Track{point}
	offered := slices.Concat(lone, tracks[:20], lone, tracks[20:], lone)
	ofOffered := func(used []int) []int { return slices.Concat([]int{9}, used[:20], []int{9}, used[20:], []int{9}) }
	byCell := pooledD(t, tracks, cells)
	byTrack := pooledD(t, tracks, nil)
	inTwo := pooledD(t, tracks, numbered(0, 0, 1)) // they differ in their noise, and are too few to spread
	if !(logMargin(byCell) > 2*max(logMargin(byTrack), logMargin(inTwo))) {
		t.Fatalf("the cells do not widen the interval: %v and %v", byCell, byTrack)
	}
	for _, c := range []struct {
		name  string
		cells []int
		want  analysis.Estimate
	}{
		{"for the tracks in use", cells, byCell},
		{"for the tracks offered", ofOffered(cells), byCell},
		{"far apart", numbered(math.MaxInt, 3, 40), byCell},
		{"two cells with high numbers", numbered(4, 4, 7), inTwo},
		{"a third cell with no track in use", ofOffered(numbered(0, 0, 1)), inTwo},
		{"empty", []int{}, byTrack},
	} {
		t.Run(c.name, func(t *testing.T) {
			before := slices.Clone(c.cells)
			got := pooledD(t, offered, c.cells)
			near(t, "the lower end of D", got.Lo, c.want.Lo, 1e-6)
			near(t, "the upper end of D", got.Hi, c.want.Hi, 1e-6)
			if !slices.Equal(c.cells, before) {
				t.Error("the caller's cells were changed")
			}
		})
	}
}

func TestWrongCellsAreRefused(t *testing.T) {
	tracks := draw(free(1, 0), 3)
	point := tracks[0].Part(0, 1)
	d := prepare(t, append(tracks, point, point))
	for _, c := range []struct {
		cells []int
		want  string
	}{
		{[]int{0, 1}, "has 2 entries"},
		{[]int{0, 1, 2, 3}, "in use (3) or offered (5)"},
		{[]int{0, 1, 2, 3, 4, 5}, "has 6 entries"},
		{[]int{0, -1, 2}, "negative"},
		{[]int{0, 1, 2, 3, -1}, "negative"},
	} {
		_, err := population.Find(t.Context(), d, population.Options{Cells: c.cells})
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("cells %v: the error is %v, want one with %q", c.cells, err, c.want)
		}
	}
}
