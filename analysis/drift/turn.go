package drift

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/corral/corral/model"
)

// turn finds the rigid motion of the xy plane. With z = x + iy, the velocity at z is
//
//	v̄ + iω(z − z̄),   ω = Σ (z − z̄) × (v − v̄) / Σ |z − z̄|²,
//
// where z̄ and v̄ are the tracks' mean position and velocity. This holds whatever point the field turns about. The two
// sums of ω, the torque and the inertia, are taken about each bin's own means, so that no translation enters them.
type turn struct {
	*movie
	time            tally
	move, position  [2]tally
	torque, inertia tally
	// restingInertia is that of restingSteps of a typical track.
	restingInertia float64
}

// turnKeeps holds the smoothing of ω, and that of z̄ and v̄.
type turnKeeps struct{ angle, shift float64 }

func (m *movie) newTurn() *turn {
	weights := m.weights(model.X, model.Y)
	t := &turn{movie: m, time: m.times(weights), torque: m.newTally(weights), inertia: m.newTally(weights)}
	for _, a := range model.XY.Coordinates() {
		t.move[a] = m.moves(weights, a)
		t.position[a] = m.places(weights, a)
	}
	for k, own := range t.time.own {
		for i, time := range own {
			bin := m.start(k) + i
			all := t.time.all[bin]
			if time == 0 || time >= all {
				continue
			}
			lever := t.offMean(t.position, k, bin)
			velocity := t.offMean(t.move, k, bin)
			t.torque.all[bin] += time * cross(lever, velocity)
			t.inertia.all[bin] += time * squared(lever)
			// Leaving a track out also moves the means, so the sums lose more than its term.
			lost := time * all / (all - time)
			t.torque.own[k][i] = lost * cross(lever, velocity)
			t.inertia.own[k][i] = lost * squared(lever)
		}
	}
	t.restingInertia = restingSteps / m.width * floats.Sum(t.inertia.all) / floats.Sum(t.time.all)
	return t
}

// offMean returns track k's mean of a vector in a bin, less that of all tracks.
func (t *turn) offMean(vector [2]tally, k, bin int) complex128 {
	i := bin - t.start(k)
	own := complex(vector[model.X].own[k][i], vector[model.Y].own[k][i])
	all := complex(vector[model.X].all[bin], vector[model.Y].all[bin])
	return scaled(own, 1/t.time.own[k][i]) - scaled(all, 1/t.time.all[bin])
}

// turnSums holds the smoothed sums that a field is made from.
type turnSums struct{ time, moveX, moveY, x, y, torque, inertia *smoothTally }

func (t *turn) smoothed(keeps turnKeeps) turnSums {
	return turnSums{
		time:    t.time.smoothed(keeps.shift),
		moveX:   t.move[model.X].smoothed(keeps.shift),
		moveY:   t.move[model.Y].smoothed(keeps.shift),
		x:       t.position[model.X].smoothed(keeps.shift),
		y:       t.position[model.Y].smoothed(keeps.shift),
		torque:  t.torque.smoothed(keeps.angle),
		inertia: t.inertia.smoothed(keeps.angle),
	}
}

// field is the velocity atOrigin + i·omega·z, in lengths a bin.
type field struct {
	atOrigin complex128
	omega    float64
}

// fields returns the field in each of the bins that pick takes from every sum. It reuses the memory of old.
func (t *turn) fields(old []field, s turnSums, pick func(*smoothTally) []float64) []field {
	time := pick(s.time)
	moveX := pick(s.moveX)
	moveY := pick(s.moveY)
	x := pick(s.x)
	y := pick(s.y)
	torque := pick(s.torque)
	inertia := pick(s.inertia)
	fields := slices.Grow(old[:0], len(time))[:len(time)]
	for i := range fields {
		omega := torque[i] / (inertia[i] + t.restingInertia)
		perTime := t.velocity(1, time[i])
		fields[i].atOrigin = scaled(complex(moveX[i]+omega*y[i], moveY[i]-omega*x[i]), perTime)
		fields[i].omega = omega * time[i] * perTime
	}
	return fields
}

// pose is the rigid map z ↦ rotation·z + offset, which takes a point back to where it was at some earlier time.
type pose struct{ rotation, offset complex128 }

// after returns the pose once the field has acted for some bins more. It solves z′ − z = bins·field((z + z′)/2),
// which is rigid for any angle, and is the relation that ω was fitted to.
func (p pose) after(f field, bins float64) pose {
	if bins == 0 {
		return p
	}
	half := complex(1, -f.omega*bins/2)
	back := p.rotation * scaled(half, 1/squared(half))
	return pose{rotation: back * half, offset: p.offset - back*scaled(f.atOrigin, bins)}
}

// corrected returns the x and y of some tracks, each less the rigid motion of all the others since its first point.
func (t *turn) corrected(keeps turnKeeps, tracks []int) (x, y [][]float64) {
	sums := t.smoothed(keeps)
	x = copiesOf(t.pos[model.X], tracks)
	y = copiesOf(t.pos[model.Y], tracks)
	var fields []field
	for j, k := range tracks {
		if t.time.own[k] == nil {
			continue
		}
		frames, start := t.frames[k], t.start(k)
		fields = t.fields(fields, sums, func(s *smoothTally) []float64 { return s.without(k, start) })
		bin := 0
		back := pose{rotation: 1}
		last := t.place(frames[0]) - float64(start)
		for i, frame := range frames {
			at := t.place(frame) - float64(start)
			for ; bin < int(at); bin++ {
				back = back.after(fields[bin], float64(bin+1)-last)
				last = float64(bin + 1)
			}
			now := back.after(fields[bin], at-last)
			z := now.rotation*t.point(k, i) + now.offset
			x[j][i] = real(z)
			y[j][i] = imag(z)
		}
	}
	return x, y
}

// trace writes the rigid motion of all tracks into the path.
func (t *turn) trace(path *Path, keeps turnKeeps) {
	fields := t.fields(nil, t.smoothed(keeps), func(s *smoothTally) []float64 { return s.all })
	poses := make([]pose, t.bins)
	path.Angle = make([]float64, t.bins)
	back := pose{rotation: 1}
	angle := 0.0
	var centre complex128
	for bin, f := range fields {
		poses[bin] = back
		path.Angle[bin] = angle
		sum := complex(t.position[model.X].all[bin], t.position[model.Y].all[bin])
		centre += back.rotation*sum + scaled(back.offset, t.time.all[bin])
		back = back.after(f, 1)
		angle += 2 * math.Atan(f.omega/2)
	}
	centre = scaled(centre, 1/floats.Sum(t.time.all))
	path.Centre = [2]float64{real(centre), imag(centre)}
	for bin, p := range poses {
		moved := (centre-p.offset)/p.rotation - centre
		path.Pos[model.X][bin] = real(moved)
		path.Pos[model.Y][bin] = imag(moved)
	}
}

// removeTurn puts a rigid motion in the place of the translation in xy, if the data show that it does better.
// The two smoothings are chosen in turn, starting from shiftKeep.
func (r *removal) removeTurn(ctx context.Context, keeps []float64, shiftKeep float64) {
	if r.path.Pos[model.X] == nil || r.path.Pos[model.Y] == nil {
		return
	}
	t := r.newTurn()
	if !(t.restingInertia > 0) { // no two tracks are seen apart
		return
	}
	best := turnKeeps{shift: shiftKeep}
	misfitOf := func(keeps turnKeeps) float64 { return misfit(t.corrected(keeps, r.judges)) }
	byAngle := func(keep float64) float64 { return misfitOf(turnKeeps{angle: keep, shift: best.shift}) }
	byShift := func(keep float64) float64 { return misfitOf(turnKeeps{angle: best.angle, shift: keep}) }
	best.angle = bestOf(ctx, keeps, byAngle)
	best.shift = bestOf(ctx, keeps, byShift)
	if best.shift != shiftKeep {
		best.angle = bestOf(ctx, keeps, byAngle)
	}
	x, y := t.corrected(best, r.everyTrack())
	gain := misfit(r.current(model.X), r.current(model.Y)) - misfit(x, y)
	if !r.shows([3][][]float64{x, y}, gain, func() float64 { return r.pTurn(model.XY) }) {
		return
	}
	r.corrected[model.X] = x
	r.corrected[model.Y] = y
	t.trace(&r.path, best)
}
