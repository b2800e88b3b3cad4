package ou

import (
	"math"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// On evenly spaced points the filter has a closed form. Started in its steady
// state, its innovations are eₜ = uₜ - F·uₜ₋₁ with uₜ = yₜ + θ·uₜ₋₁, where θ is
// the filter's memory. The true start adds only an unknown multiple of θᵗ to
// them, which is integrated out. So one pass with no division gives, for one θ,
// the exact likelihood of every F.

// laneCount is the number of θ that one pass takes: enough to hide the latency
// of a multiply-add, and few enough to stay in registers.
const laneCount = 4

// evenSeries holds the sums of a series that do not depend on θ.
type evenSeries struct {
	y, diff      []float64
	sum, squares float64
	offset       float64
}

func evenForm(set *series.Set) []evenSeries {
	out := make([]evenSeries, len(set.Series))
	for k, s := range set.Series {
		diff := make([]float64, len(s.Y))
		var sum, squares, previous float64
		for i, v := range s.Y {
			diff[i], previous = v-previous, v
			sum, squares = sum+v, squares+v*v
		}
		out[k] = evenSeries{s.Y, diff, sum, squares, s.Offset}
	}
	return out
}

// memory holds what depends on θ but not on the data.
type memory struct {
	forget float64 // 1 - θ
	reach  int     // the points after which θᵗ is lost in rounding
	last   float64 // θⁿ⁻¹
	sum    float64 // Σθᵗ, t from 0 to n-1
	sumSq  float64 // Σθ²ᵗ
}

func newMemory(forget float64, n int) memory {
	theta := 1 - forget
	m := memory{forget: forget, reach: n}
	// -ln θ ≥ 2(1-θ)/(1+θ) bounds the reach without a logarithm.
	if size := math.Abs(theta); 19*(1+size) < float64(n)*(1-size) {
		m.reach = int(19*(1+size)/(1-size)) + 1
	} else {
		m.last = 1
		for base, k := theta, n-1; k > 0; base, k = base*base, k>>1 {
			if k&1 == 1 {
				m.last *= base
			}
		}
	}
	end := m.last * theta
	m.sum, m.sumSq = (1-end)/forget, (1-end*end)/(forget*(2-forget))
	return m
}

// response holds, for one θ and one series, the two sums that the likelihood
// needs as polynomials in m = (1-F)/(1-θ).
type response struct {
	squares [3]float64 // Σeₜ²
	start   [2]float64 // Σθᵗeₜ
	end     float64    // uₙ
}

func (s *evenSeries) respond(mem *[laneCount]memory, out *[laneCount]response) {
	t0, t1, t2, t3 := 1-mem[0].forget, 1-mem[1].forget, 1-mem[2].forget, 1-mem[3].forget
	var d0, d1, d2, d3, s0, s1, s2, s3 float64 // uₜ - uₜ₋₁ and the sum of its squares
	for _, dy := range s.diff {
		d0, d1, d2, d3 = t0*d0+dy, t1*d1+dy, t2*d2+dy, t3*d3+dy
		s0, s1, s2, s3 = s0+d0*d0, s1+d1*d1, s2+d2*d2, s3+d3*d3
	}
	lastStep, stepSquares := [...]float64{d0, d1, d2, d3}, [...]float64{s0, s1, s2, s3}
	var w0, w1, w2, w3 float64 // Σθᵗyₜ
	head := s.y[:max(mem[0].reach, mem[1].reach, mem[2].reach, mem[3].reach)]
	for i := len(head) - 1; i >= 0; i-- {
		y := head[i]
		w0, w1, w2, w3 = t0*w0+y, t1*w1+y, t2*w2+y, t3*w3+y
	}
	for l, weighted := range [...]float64{w0, w1, w2, w3} {
		m := &mem[l]
		theta, steps := 1-m.forget, stepSquares[l]
		end := (s.y[len(s.y)-1]-lastStep[l])/m.forget + lastStep[l]
		now := (weighted - m.last*theta*theta*end) / (m.forget * (1 + theta)) // Σθᵗuₜ
		before := theta * (now - m.last*end)                                  // Σθᵗuₜ₋₁
		out[l] = response{
			squares: [3]float64{steps, m.forget * (end*end - steps), s.squares - theta*steps - m.forget*end*end},
			start:   [2]float64{now - before, m.forget * before},
			end:     end,
		}
	}
}

// sweepEven gives the same terms as [sweeper.sweep], for even data.
func sweepEven(all []evenSeries, exposure float64, procs []Process, out []terms) {
	n := len(all[0].y)
	var kappa, fall, blurFactor, blurLoss float64
	for from := 0; from < len(procs); from += laneCount {
		var mem [laneCount]memory
		var drops, steady, onesProduct [laneCount]float64
		var responses [laneCount]response
		count := min(laneCount, len(procs)-from)
		out := out[from:]
		for l, p := range procs[from : from+count] {
			if p.Kappa != kappa {
				kappa, fall = p.Kappa, -math.Expm1(-p.Kappa)
				blurFactor, blurLoss = model.Blur(kappa * exposure)
			}
			var forget float64
			steady[l], forget = steadyState(fall, blurFactor*p.Variance*fall*(2-fall), p.NoiseVar-blurLoss*p.Variance)
			mem[l], drops[l], out[l], onesProduct[l] = newMemory(forget, n), fall, terms{}, 1
		}
		for l := count; l < laneCount; l++ {
			mem[l] = mem[0]
		}
		for k := range all {
			s := &all[k]
			s.respond(&mem, &responses)
			for l := range count {
				h, r, drop := &mem[l], &responses[l], drops[l]
				m := drop / h.forget
				spread := (h.forget - drop) * (h.forget - drop) / (drop * (2 - drop)) // of the unknown start
				shrink := 1 / (1 + spread*h.sumSq)
				start := r.start[0] + m*r.start[1]
				yy := r.squares[0] + m*(r.squares[1]+m*r.squares[2]) - spread*shrink*start*start
				y1 := m*(r.end+m*(s.sum-r.end)-spread*shrink*h.sum*start) + (1-m)*shrink*start
				ones := m*m*(float64(n)-spread*shrink*h.sum*h.sum) + (1-m)*shrink*(2*m*h.sum+(1-m)*h.sumSq)
				out[l].add(yy/steady[l], y1/steady[l], ones/steady[l], s.offset)
				onesProduct[l] *= ones / steady[l]
				if k == 0 {
					out[l].logDet = float64(len(all)) * (float64(n)*math.Log(steady[l]) - math.Log(shrink))
				}
			}
		}
		for l := range count {
			out[l].logOnes = math.Log(onesProduct[l])
		}
	}
}
