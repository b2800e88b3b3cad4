package series

import (
	"math"
	"testing"

	"github.com/corral/corral/model"
)

func piecesOf(t *testing.T, tracks ...model.Track) Pieces {
	t.Helper()
	var inputs []Input
	for i := range tracks {
		inputs = append(inputs, Input{Track: &tracks[i]})
	}
	set, err := New(model.XY.Coordinates(), Options{NoiseFitted: true}, inputs)
	if err != nil {
		t.Fatal(err)
	}
	return set.InOrder()
}

func freeTrack(points, i int) model.Track {
	return model.Simulation{Motion: model.Free, D: 0.2, Dt: 0.025, N: points, Dims: 2}.Track(i)
}

func TestChoppedPiecesShareTheirEndsAndCountGapsInFrames(t *testing.T) {
	track := freeTrack(11, 0)
	for i := 6; i < track.Len(); i++ {
		track.Frame[i] += 3
	}
	pieces := piecesOf(t, track).Chop(4)
	var got [3][3]float64
	for i, p := range pieces {
		got[i] = [3]float64{float64(p.From), float64(p.Steps()), p.Frames()}
	}
	if want := [3][3]float64{{0, 3, 3}, {3, 3, 6}, {6, 4, 4}}; got != want || pieces.MeanStep() != 1.3 {
		t.Errorf("the starts, steps and frames are %v, want %v; the mean step is %v", got, want, pieces.MeanStep())
	}
}

func TestASampleKeepsAFewLongTracksAmongManyShort(t *testing.T) {
	var tracks []model.Track
	for i := range 20_000 {
		tracks = append(tracks, freeTrack(4, i))
	}
	for i := range 8 {
		tracks = append(tracks, freeTrack(400, i))
	}
	all := piecesOf(t, tracks...)
	taken, copies := all.Sample(4000, 30_000)
	long, steps := 0, 0.0
	for i, p := range taken {
		long += p.Steps() / 399
		steps += copies[i] * float64(p.Steps())
	}
	if long != 8 || len(taken) > 4000 || math.Abs(steps/float64(all.Steps())-1) > 0.001 {
		t.Errorf("%d of the 8 long tracks are among the %d taken, which stand for %.0f of %d steps",
			long, len(taken), steps, all.Steps())
	}
}
