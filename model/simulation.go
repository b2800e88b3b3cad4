package model

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
)

// Motion is a way for a simulated molecule to move.
type Motion int

// The motions that can be simulated.
const (
	OU           Motion = iota // pulled to the centre by a spring
	Box                        // free between reflecting walls
	Free                       // free diffusion
	Directed                   // free diffusion with a steady velocity along x
	Subdiffusion               // fractional Brownian motion
	Hop                        // free in a square lattice of fences, which it now and then passes
	Transient                  // by turns free, and on a spring where it happens to be
	MovingCorral               // on a spring whose centre diffuses freely
	Ellipse                    // on a spring that is weaker along one direction
	Channel                    // free along one direction, and between reflecting walls across it
	Disc                       // free within a reflecting circle, or in three dimensions a sphere
	Membrane                   // free within a plane, which it never leaves
)

// MotionNames returns the name of each motion, in the order of their values.
func MotionNames() []string {
	return []string{
		"ou", "box", "free", "directed", "subdiffusion", "hop", "transient", "moving_corral", "ellipse", "channel",
		"disc", "membrane",
	}
}

// String returns the motion's name.
func (m Motion) String() string { return MotionNames()[m] }

// HasCorrals reports whether the motion has one corral or more.
func (m Motion) HasCorrals() bool {
	return m.Confined() || m.HasStays() || m == MovingCorral || m == Channel
}

// HasStays reports whether the motion goes from one corral to another at distinct times.
func (m Motion) HasStays() bool { return m == Hop || m == Transient }

// Confined reports whether the motion stays in one corral.
func (m Motion) Confined() bool { return m == OU || m == Box || m == Ellipse || m == Disc }

// HasDirection reports whether the motion differs from one direction to another.
func (m Motion) HasDirection() bool { return m == Ellipse || m == Channel || m == Membrane }

// Simulation describes simulated tracks, in µm and s.
//
// Steps are drawn from their exact distribution. So is motion blur, except in
// a box or a fence, where it is the mean of 32 exact positions in the exposure. A disc
// is drawn in 32 small steps to a frame, which bounce off its wall.
//
// One seed gives every motion the same random numbers, so a change of parameter
// morphs a track and a larger N extends it. Subdiffusion has numbers of its own,
// and is extended only up to 1024 frames.
type Simulation struct {
	Motion   Motion
	L        float64 // the width of the corral, if there is one
	D        float64
	Noise    float64 // the standard deviation of the localization error
	Velocity float64 // for Directed
	Dt       float64
	Exposure float64 // the time that the shutter is open in each frame
	Gaps     float64 // the chance that a frame after the first is lost
	Jump     float64 // how far the whole scene moves along x after N/2 frames
	N        int     // the number of frames
	Dims     int     // 1 to 3; zero means 1
	Seed     uint64
	// Alpha is the exponent of Subdiffusion, whose MSD on one axis is 2DΔt(τ/Δt)^α.
	Alpha float64
	// Dwell is the mean stay in a corral for Hop, and in or out of one for Transient.
	Dwell float64
	// FreeShare is the chance that a track moves freely, whatever Motion says, which makes a mixture.
	FreeShare float64
	// DLong is the D of a MovingCorral's centre. It is a part of D, which is the short-range one.
	DLong float64
	// LLong is the width of an Ellipse along its long axis. L is that across, as it is for a Channel.
	LLong float64
	// Angle is that of the long axis, in degrees from x toward y. In three dimensions Tilt
	// raises it, in degrees toward z. A Membrane holds that axis, and the level line across it.
	Angle, Tilt float64
	// NoiseZ, unless zero, takes the place of Noise along z.
	NoiseZ float64
	// Places, unless zero, is the number of corrals that the confined tracks share. The tracks then follow each other in time.
	Places int
}

// Truth returns the parameters that a perfect fit would find. κ is 12D/L² in a
// corral and zero outside one. A moving corral relaxes a little more slowly, at 12(D - DLong)/L².
// For an ellipse, L is the root mean square of its widths.
func (s Simulation) Truth() Params {
	p := Params{D: s.D, Noise: s.Noise}
	if s.Motion.HasCorrals() {
		p.Kappa = 12 * s.D / (s.L * s.L)
	}
	if axes := float64(max(s.Dims, 2)); s.Motion == Ellipse {
		p.Kappa = 12 * s.D * axes / (s.LLong*s.LLong + (axes-1)*s.L*s.L)
	}
	return p
}

// Validate says why the simulation cannot run, or returns nil.
func (s Simulation) Validate() error {
	sum := s.L + s.D + s.Noise + s.Velocity + s.Dt + s.Exposure + s.Gaps + s.Jump + s.Alpha + s.Dwell + s.FreeShare +
		s.LLong + s.Angle + s.Tilt + s.NoiseZ
	switch {
	case math.IsNaN(sum) || math.IsInf(sum, 0):
		return errors.New("every parameter must be a finite number")
	case s.Motion < OU || int(s.Motion) >= len(MotionNames()):
		return errors.New("the model must be one of " + strings.Join(MotionNames(), ", "))
	case s.Motion == Subdiffusion && (s.Alpha <= 0 || s.Alpha > 1):
		return errors.New("α must be above 0, and at most 1")
	case s.Motion.HasStays() && s.Dwell < s.Dt:
		return errors.New("the dwell time must be at least one frame")
	case s.Motion.HasCorrals() && (s.L <= 0 || s.D <= 0):
		return errors.New("a corral needs L and D above zero")
	case s.Motion == MovingCorral && !(s.DLong >= 0 && s.DLong < s.D):
		return errors.New("the long-range D must be at least 0, and under D")
	case s.Motion == Ellipse && s.LLong < s.L:
		return errors.New("the long width of an ellipse must be at least L")
	case s.D < 0 || s.Noise < 0 || s.NoiseZ < 0:
		return errors.New("neither D nor the noise can be negative")
	case s.Dt <= 0:
		return errors.New("the frame interval must be above zero")
	case s.Exposure < 0 || s.Exposure > s.Dt:
		return errors.New("the exposure must lie between zero and the frame interval")
	case s.Gaps < 0 || s.Gaps >= 1:
		return errors.New("the fraction of lost frames must be at least 0 and under 1")
	case s.Places < 0:
		return errors.New("the number of places cannot be negative")
	case s.FreeShare < 0 || s.FreeShare > 1:
		return errors.New("the fraction of free tracks must lie between 0 and 1")
	case s.N < 1:
		return errors.New("a track needs at least one frame")
	case s.Dims < 0 || s.Dims > 3:
		return errors.New("a track has 1 to 3 dimensions")
	}
	return nil
}

// Of returns the simulation that one track of a mixture follows.
func (s Simulation) Of(index int) Simulation {
	if s.FreeShare > 0 && s.stream(^index, XY, blinkStream).Float64() < s.FreeShare {
		s.Motion = Free
	}
	s.FreeShare = 0
	return s
}

// Track simulates the track with the given index, counted from zero; its ID
// is index+1. The simulation must be valid.
func (s Simulation) Track(index int) Track {
	s = s.Of(index)
	t := Track{
		ID: strconv.Itoa(index + 1), Frame: make([]float64, s.N), Dt: s.Dt,
		Units: Units{Micrometre, Second},
	}
	for i := range t.Frame {
		t.Frame[i] = float64(i)
	}
	for a, pos := range s.path(index) {
		t.Pos[a] = s.seen(pos, index, Axis(a))
	}
	if s.Places > 0 {
		s.layOut(t, index)
	}
	if s.Gaps == 0 {
		return t
	}
	blink := s.stream(index, X, blinkStream)
	keep := []int{0}
	for i := 1; i < s.N; i++ {
		if blink.Float64() >= s.Gaps {
			keep = append(keep, i)
		}
	}
	return t.Only(keep)
}

// layOut gives a track frames of its own, and moves it to its place, or anywhere in the field if it has no corral.
func (s Simulation) layOut(t Track, index int) {
	const apart, pause = 6, 40 // widths between the places, which lie on a grid, and frames between the tracks
	across := int(math.Ceil(math.Sqrt(float64(s.Places))))
	at := [2]float64{float64(index%s.Places%across) + 0.5, float64(index%s.Places/across) + 0.5}
	if anywhere := s.stream(^index, Y, blinkStream); !s.Motion.Confined() {
		at = [2]float64{float64(across) * anywhere.Float64(), float64(across) * anywhere.Float64()}
	}
	for i := range t.Frame {
		t.Frame[i] += float64(index * (s.N + pause))
		for a := 0; a < len(at) && t.Pos[a] != nil; a++ {
			t.Pos[a][i] += apart * s.L * at[a]
		}
	}
}

// path returns the positions on each axis, with no noise.
func (s Simulation) path(index int) [][]float64 {
	pos := make([][]float64, max(s.Dims, 1))
	switch {
	case s.Motion.HasDirection():
		return s.walkTurned(index)[:len(pos)]
	case s.Motion == Disc:
		return s.walkInBall(index)[:len(pos)]
	}
	for a := range pos {
		pos[a], _ = s.walk(index, Axis(a))
	}
	return pos
}

// seen adds the noise to the positions on an axis, and any velocity or jump.
func (s Simulation) seen(pos []float64, index int, a Axis) []float64 {
	if a == Z && s.NoiseZ > 0 {
		s.Noise = s.NoiseZ
	}
	noise := s.stream(index, a, noiseStream)
	for i := range pos {
		pos[i] += s.Noise * noise.NormFloat64()
		if a == X && s.Motion == Directed {
			pos[i] += s.Velocity * (float64(i)*s.Dt + s.Exposure/2)
		}
		if a == X && i >= s.N/2 {
			pos[i] += s.Jump
		}
	}
	return pos
}

// walk returns the positions without noise and, for Hop and Transient, a number
// for the corral that each frame starts in, which is zero outside one.
func (s Simulation) walk(index int, a Axis) (pos []float64, corrals []int) {
	kicks, blur := s.stream(index, a, kickStream), s.stream(index, a, blurStream)
	pos = make([]float64, s.N)
	switch s.Motion {
	case Subdiffusion:
		s.walkFractionally(pos, kicks)
	case Box:
		s.walkInBoxes(pos, kicks, blur, nil)
	case Hop:
		corrals = s.walkInBoxes(pos, kicks, blur, s.stream(index, XY, uint64(a)))
	case Transient:
		corrals = s.visits(s.stream(index, XY, blinkStream))
		s.walkOnSprings(pos, kicks, blur, corrals)
	case MovingCorral:
		s.walkWithCentre(pos, index, a)
	default:
		s.walkOnSprings(pos, kicks, blur, nil)
	}
	return pos, corrals
}

// walkWithCentre fills pos with the sum of an OU path and a free one. The
// centre's random numbers are those of the index's complement, which no track has.
func (s Simulation) walkWithCentre(pos []float64, index int, a Axis) {
	inside, centre := s, s
	inside.Motion, inside.D = OU, s.D-s.DLong
	centre.Motion, centre.D = Free, s.DLong
	aboutCentre, _ := inside.walk(index, a)
	ofCentre, _ := centre.walk(^index, a)
	floats.AddTo(pos, aboutCentre, ofCentre)
}

// Stays returns, for each frame of a Hop or Transient track, lost ones included,
// the number of its stay in a corral, counted from 1, or 0 while it is free.
// Hops along z do not count. For other motions it returns nil.
func (s Simulation) Stays(index int) []int {
	s = s.Of(index)
	_, across := s.walk(index, X)
	if s.Motion != Hop {
		return across
	}
	up := across
	if s.Dims > 1 {
		_, up = s.walk(index, Y)
	}
	stays := slices.Repeat([]int{1}, s.N)
	for i := 1; i < s.N; i++ {
		stays[i] = stays[i-1]
		if across[i] != across[i-1] || up[i] != up[i-1] {
			stays[i]++
		}
	}
	return stays
}

// Each purpose has a stream of its own, so that none shifts the numbers of another.
// The streams of the axis XY decide when a molecule changes corral.
const (
	kickStream = iota
	noiseStream
	blurStream
	blinkStream
)

func (s Simulation) stream(index int, a Axis, purpose uint64) *rand.Rand {
	key := scramble(s.Seed)
	return rand.New(rand.NewPCG(key, scramble(key+uint64(index)<<4+uint64(a)<<2+purpose)))
}

// scramble is the SplitMix64 finalizer. It keeps neighbouring seeds unrelated.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
