package kalman

import (
	"cmp"
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/internal/motion"
)

// A motion that has principal axes is independent along each, with a process of its own. Axis k, with the unit
// vector u, then adds uᵀGₖu to the quadratic form, where Gₖ holds the products of x, y and z under its process.
// So one pass for each process serves every direction, and the likeliest directions need no search.

// Products holds aᵀC⁻¹b, for the displacements a and b on any two axes, and ln det C for one axis.
type Products struct {
	Of     [3][3]float64
	LogDet float64
}

// Between returns uᵀGv.
func (p *Products) Between(u, v [3]float64) (sum float64) {
	for a := range u {
		for b := range v {
			sum += u[a] * p.Of[a][b] * v[b]
		}
	}
	return sum
}

// addProducts adds the products of a track, with every axis under the process of the first. The track must have
// two axes or three, with common weights. copies is as in [series.Condensed.Copies].
func (f *Filter) addProducts(p *Products, axes []series.Series, copies float64) {
	first := f.runs[0].axisFilter
	first.expose(axes[0].Exposure)
	pairs := [][2]int{{0, 1}, {1, 2}, {2, 0}}
	if len(axes) == 2 {
		pairs = pairs[:1]
	}
	for _, pair := range pairs {
		a, b := pair[0], pair[1]
		both := [...]series.Series{axes[a], axes[b]}
		var s sums
		if axes[0].Weight == nil && axes[0].Step == nil {
			s = first.evenSums(both[:])
		} else {
			s = first.gapSums(both[:])
		}
		precision := first.slopePrecision(&s)
		p.Of[a][a] += s.yy[0] - s.yt[0]*s.yt[0]/precision
		p.Of[a][b] += s.xy - s.yt[0]*s.yt[1]/precision
		p.Of[b][a] = p.Of[a][b]
		if len(axes) == 2 {
			p.Of[b][b] += s.yy[1] - s.yt[1]*s.yt[1]/precision
		}
		if a == 0 {
			p.LogDet += copies * s.logDet
		}
	}
}

// productsOf returns those of the whole set under a process.
func (f *Filter) productsOf(process motion.Process) (p Products) {
	f.Use(process)
	few := f.set.Condensed()
	for i := range few.Tracks() {
		f.addProducts(&p, few.Track(i), few.Copies(i))
	}
	return p
}

// TrackProducts returns those of each track of the filter's set, under each of two processes.
func TrackProducts(f *Filter, both []motion.Process) [][2]Products {
	products := make([][2]Products, f.set.Tracks())
	for k, p := range both {
		f.Use(p)
		for i := range products {
			f.addProducts(&products[i][k], f.set.Track(i), 1)
		}
	}
	return products
}

// aligned returns the frame in which the processes of some products fit best, and its terms but for their DOF.
// It turns each pair of axes to its best angle, which has a closed form, until that gains nothing (Jacobi's method).
func aligned(products []Products) (frame series.Frame, t Terms) {
	const mostSweeps = 100
	frame, t.Quad = series.Camera(), math.Inf(1)
	for range mostSweeps {
		for i := range products {
			for j := range i {
				excess := func(u, v [3]float64) float64 { return products[i].Between(u, v) - products[j].Between(u, v) }
				u, v := frame[i], frame[j]
				frame.Turn(i, j, math.Atan2(-2*excess(u, v), excess(v, v)-excess(u, u))/2)
			}
		}
		before := t.Quad
		t = Terms{}
		for k := range products {
			t.Quad += products[k].Between(frame[k], frame[k])
			t.LogDet += products[k].LogDet
		}
		if len(products) == 2 || !(before-t.Quad > 1e-14*t.Quad) {
			break
		}
	}
	return frame, t
}

func (l *Likelihood) products(fit Fit) []Products {
	products := make([]Products, len(fit.Principal))
	for k, p := range fit.Principal {
		products[k] = l.filter.productsOf(p)
	}
	return products
}

// longestFirst returns the places of some principal processes, in that order.
func longestFirst(principal []motion.Process) []int {
	order := []int{0, 1, 2}[:len(principal)]
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(principal[b].Extent(), principal[a].Extent())
	})
	return order
}

// Axes returns the process and the direction of each principal axis of a fit that has them, the longest first.
func (f Fit) Axes() (processes []motion.Process, frame series.Frame) {
	for k, at := range longestFirst(f.Principal) {
		processes, frame[k] = append(processes, f.Principal[at]), f.Frame[at]
	}
	return processes, frame
}

// Bearing returns the angle of a direction from x toward y, from 0 to 180, and its tilt from their plane, in degrees.
func Bearing(u [3]float64) (angle, tilt float64) {
	return math.Mod(math.Atan2(u[1], u[0])*180/math.Pi+360, 180), math.Asin(min(math.Abs(u[2]), 1)) * 180 / math.Pi
}

// BearingMargins returns how far the bearing of one principal axis can move, in degrees, before the log-likelihood
// has dropped by so much. The axis is counted as in [Fit.Axes]. To turn it by θ toward
// another adds sin²θ times a constant to the quadratic form. The other parameters do not trade off with that.
func (l *Likelihood) BearingMargins(fit Fit, axis int, drop float64) (angle, tilt float64) {
	products, order := l.products(fit), longestFirst(fit.Principal)
	i := order[axis]
	u := fit.Frame[i]
	level := math.Hypot(u[0], u[1])
	for _, j := range order {
		if j == i {
			continue
		}
		v := fit.Frame[j]
		cost := products[i].Between(v, v) + products[j].Between(u, u) - products[i].Between(u, u) -
			products[j].Between(v, v)
		margin := math.Asin(math.Sqrt(2*drop/max(cost, 2*drop))) * 180 / math.Pi
		// v has a part along the level line across u, and a part up.
		sideways := (u[0]*v[1] - u[1]*v[0]) / max(level, 1e-9)
		angle = math.Hypot(angle, margin*sideways/max(level, 1e-9))
		tilt = math.Hypot(tilt, margin*math.Sqrt(max(1-sideways*sideways, 0)))
	}
	return min(angle, 90), min(tilt, 90)
}
