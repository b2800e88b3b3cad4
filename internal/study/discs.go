package main

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"github.com/corral/corral/internal/work"
	"github.com/corral/corral/model"
)

// discField is a periodic one in the manner of the AnDi 2 challenge's fourth experiment, in pixels and frames.
// It holds the centres of its discs. A molecule enters one freely, slows down in it, and leaves at one try in ten.
type discField []complex128

const (
	fieldWidth = 200
	discRadius = 2
)

func newDiscField(random *rand.Rand) (f discField) {
	const discs = 105
	for len(f) < discs {
		centre := complex(fieldWidth*random.Float64(), fieldWidth*random.Float64())
		if _, overlaps := f.near(centre, 2*discRadius); !overlaps {
			f = append(f, centre)
		}
	}
	return f
}

// near returns the offset of a place from the centre of a disc, if one lies within a distance.
func (f discField) near(at complex128, distance float64) (complex128, bool) {
	for _, centre := range f {
		offset := complex(math.Remainder(real(at-centre), fieldWidth), math.Remainder(imag(at-centre), fieldWidth))
		if math.Abs(real(offset)) < distance && cmplx.Abs(offset) < distance {
			return offset, true
		}
	}
	return 0, false
}

// track draws a molecule's D inside the discs and outside them, and follows it for 200 frames.
func (f discField) track(random *rand.Rand) cutTrack {
	const frames, exit, noise = 200, 0.1, 0.12
	positive := func(mean, sd float64) (value float64) {
		for !(value > 0) {
			value = mean + sd*random.NormFloat64()
		}
		return value
	}
	normal := func(sd float64) complex128 { return complex(sd*random.NormFloat64(), sd*random.NormFloat64()) }
	inside, outside := math.Sqrt(2*positive(0.02, 0.025)), math.Sqrt(2*positive(1, 0.316))
	t := cutTrack{track: model.Track{Dt: 1, Units: model.Units{Length: model.Pixel, Time: model.Frame}}}
	at := complex(fieldWidth*random.Float64(), fieldWidth*random.Float64())
	for frame := range frames {
		offset, held := f.near(at, discRadius)
		seen := at + normal(noise)
		t.track.Frame = append(t.track.Frame, float64(frame))
		t.track.Pos[model.X] = append(t.track.Pos[model.X], real(seen))
		t.track.Pos[model.Y] = append(t.track.Pos[model.Y], imag(seen))
		t.truth = append(t.truth, map[bool]int{true: 1}[held])
		if !held {
			at += normal(outside)
			continue
		}
		next := offset + normal(inside)
		if distance := cmplx.Abs(next); distance > discRadius && random.Float64() > exit {
			next *= complex(2*discRadius/distance-1, 0)
		}
		at += next - offset
	}
	return t
}

func (s *study) slowDiscs() {
	s.table("Discs in which molecules slow down: files of 300 tracks of 200 points", "Files", "accuracy", "Jaccard")
	var files [][]cutTrack
	for file := range 1 + s.files/10 {
		random := rand.New(rand.NewPCG(s.seed, uint64(file)))
		field, tracks := newDiscField(random), make([]cutTrack, 300)
		for i := range tracks {
			tracks[i] = field.track(random)
		}
		files = append(files, cutTogether(tracks, work.Pool{}.Each))
	}
	s.seed++
	accuracy, jaccard, _ := score(slices.Concat(files...), false)
	s.row("All", s.hold("slow discs: accuracy", accuracy, 98.5, 100), s.hold("slow discs: Jaccard", jaccard, 83, 100))
}
