package ou

import (
	"math"
	"slices"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// terms are the parts of the likelihood of one process, summed over the series.
// C is the covariance of a series, and 1 a series of ones.
type terms struct {
	quad       float64 // yᵀC⁻¹y about the assumed centre
	restricted float64 // the same about the centre that fits best
	logDet     float64 // ln det C
	logOnes    float64 // ln 1ᵀC⁻¹1
}

func (t *terms) add(yy, y1, ones, offset float64) {
	t.quad += yy + offset*(2*y1+offset*ones)
	t.restricted += yy - y1*y1/ones
}

// lanes holds one number for each of the processes that advance together.
type lanes = [laneCount]float64

// block is the filter's state for laneCount processes. advance_amd64.s knows its layout.
type block struct {
	stationary, noise, blurLoss lanes
	predicted, x, x1            lanes // P, and the predictions of the data and of ones
	yy, y1, ones                lanes
	det, onesProduct            lanes // products that are folded into logarithms in time
}

// transition holds F and 1 - F² for one length of step.
type transition struct{ decay, renewal lanes }

// runLength is the most points that are taken between two foldings of the products.
const runLength = 16

// run is some successive points of a series.
type run struct {
	y, weight []float64
	// class is the row of the table of transitions for the step after each point.
	class []uint8
}

// sweeper is the Kalman filter tuned for likelihoods. It takes many processes
// through the data side by side, which hides the latency of the recurrence and
// suits vector instructions. Steps of one length share their exponentials.
type sweeper struct {
	blocks []block
	// table has a row of len(blocks) transitions for each common step, and then
	// one for each place in a run, which serves a rare step there.
	table      []transition
	class      [runLength]uint8
	unitWeight [runLength]float64
	// copies is the factor on the logarithms of the products.
	copies float64
}

// sweep sets out to the terms of each process. Without centres it does less
// work, and leaves restricted and logOnes meaningless.
func (w *sweeper) sweep(whole *series.Set, procs []Process, centres bool, out []terms) {
	few := whole.Condensed()
	set := few.Set
	centres = centres || set.ZeroCentre // an offset is carried by the series of ones
	w.reset(set, procs)
	clear(out[:len(procs)])
	exposure := -1.0
	w.copies = 1
	for k := range set.Series {
		s := &set.Series[k]
		if copies := few.Copies(k / set.Axes); copies != w.copies {
			w.foldProducts(out[:len(procs)], 1)
			w.copies = copies
		}
		if s.Exposure != exposure {
			exposure = s.Exposure
			w.expose(procs, exposure)
		}
		for b := range w.blocks {
			f := &w.blocks[b]
			f.predicted, f.x, f.x1, f.yy, f.y1, f.ones = f.stationary, lanes{}, lanes{}, lanes{}, lanes{}, lanes{}
		}
		for from := 0; from < len(s.Y); from += runLength {
			advance(w.blocks, w.table, w.runAt(set, s, from, procs), centres)
			if from+runLength >= len(s.Y) {
				w.collect(s.Offset, centres, out[:len(procs)])
			}
			w.foldProducts(out[:len(procs)], 1e100)
		}
	}
	w.foldProducts(out[:len(procs)], 1)
}

func (w *sweeper) reset(set *series.Set, procs []Process) {
	count, rows := (len(procs)+laneCount-1)/laneCount, len(set.CommonSteps)
	if rows == series.MostClasses {
		rows += runLength
	}
	w.blocks = slices.Grow(w.blocks[:0], count)[:count]
	w.table = slices.Grow(w.table[:0], count*rows)[:count*rows]
	for b := range w.blocks {
		w.blocks[b].det, w.blocks[b].onesProduct = lanes{1, 1, 1, 1}, lanes{1, 1, 1, 1}
	}
	for i := range w.unitWeight {
		w.unitWeight[i] = 1
	}
	for row, step := range set.CommonSteps {
		w.tabulate(row, step, procs)
	}
}

// tabulate fills a row of the table. Spare lanes repeat the last process.
func (w *sweeper) tabulate(row int, step float64, procs []Process) {
	var kappa, decay, renewal float64
	for i := range laneCount * len(w.blocks) {
		if i < len(procs) && procs[i].Kappa != kappa {
			kappa = procs[i].Kappa
			decay, renewal = Relax(kappa * step)
		}
		t := &w.table[row*len(w.blocks)+i/laneCount]
		t.decay[i%laneCount], t.renewal[i%laneCount] = decay, renewal
	}
}

// expose sets the variances that depend on the exposure.
func (w *sweeper) expose(procs []Process, exposure float64) {
	kappa, blurFactor, blurLoss := 0.0, 1.0, 0.0
	for i := range laneCount * len(w.blocks) {
		p, f, l := procs[min(i, len(procs)-1)], &w.blocks[i/laneCount], i%laneCount
		if exposure > 0 && p.Kappa != kappa {
			kappa = p.Kappa
			blurFactor, blurLoss = model.Blur(kappa * exposure)
		}
		f.stationary[l], f.noise[l], f.blurLoss[l] = blurFactor*p.Variance, p.NoiseVar, blurLoss*p.Variance
	}
}

// runAt returns the run that starts at a point, and tabulates any rare steps in it.
func (w *sweeper) runAt(set *series.Set, s *series.Series, from int, procs []Process) run {
	to := min(from+runLength, len(s.Y))
	r := run{s.Y[from:to], w.unitWeight[:], w.class[:]}
	if s.Weight != nil {
		r.weight = s.Weight[from:to]
	}
	switch {
	case s.Class == nil:
		w.class = [runLength]uint8{}
	case len(set.CommonSteps) < series.MostClasses:
		r.class = s.Class[from:to]
	default:
		for i, class := range s.Class[from:to] {
			if class == series.RareStep {
				class = uint8(series.MostClasses + i)
				w.tabulate(int(class), s.Step[from+i], procs)
			}
			w.class[i] = class
		}
	}
	return r
}

// collect adds the sums of a finished series to out.
func (w *sweeper) collect(offset float64, centres bool, out []terms) {
	for i := range out {
		f, l := &w.blocks[i/laneCount], i%laneCount
		if !centres {
			f.ones[l] = 1
		}
		out[i].add(f.yy[l], f.y1[l], f.ones[l], offset)
		f.onesProduct[l] *= f.ones[l]
	}
}

// foldProducts takes the logarithm of the products that have strayed from 1 by
// more than the factor limit, so that one logarithm serves many points.
func (w *sweeper) foldProducts(out []terms, limit float64) {
	floor := 1 / limit
	for b := range w.blocks {
		f := &w.blocks[b]
		for l := range laneCount {
			det, ones := f.det[l], f.onesProduct[l]
			if det <= limit && det >= floor && ones <= limit && ones >= floor {
				continue
			}
			f.det[l], f.onesProduct[l] = 1, 1
			if i := b*laneCount + l; i < len(out) {
				out[i].logDet += w.copies * math.Log(det)
				if ones != 1 {
					out[i].logOnes += w.copies * math.Log(ones)
				}
			}
		}
	}
}

// advancePlain takes every block through a run. It is the reference for the vector form.
func advancePlain(blocks []block, table []transition, r run, centres bool) {
	for i, y := range r.y {
		weight, row := r.weight[i], table[int(r.class[i])*len(blocks):][:len(blocks)]
		for b := range blocks {
			f, t := &blocks[b], &row[b]
			for l := range laneCount {
				noise := f.noise[l]*weight - f.blurLoss[l]
				variance := f.predicted[l] + noise
				inverse, decay := 1/variance, t.decay[l]
				kalmanGain := decay * f.predicted[l] * inverse
				e := y - f.x[l]
				f.det[l] *= variance
				f.yy[l] += e * inverse * e
				f.x[l] = decay*f.x[l] + kalmanGain*e
				f.predicted[l] = decay*noise*kalmanGain + f.stationary[l]*t.renewal[l]
				if centres {
					e1 := 1 - f.x1[l]
					f.y1[l] += e * inverse * e1
					f.ones[l] += e1 * inverse * e1
					f.x1[l] = decay*f.x1[l] + kalmanGain*e1
				}
			}
		}
	}
}

// sweepTrend returns the restricted terms of a process when each series has an
// unknown slope too. logOnes is then ln det XᵀC⁻¹X, where X holds 1 and t.
func sweepTrend(set *series.Set, p Process) (out terms) {
	unitDecay, unitRenewal := Relax(p.Kappa)
	for k := range set.Series {
		s := &set.Series[k]
		blurFactor, blurLoss := model.Blur(p.Kappa * s.Exposure)
		stationary := blurFactor * p.Variance
		predicted, det := stationary, 1.0
		var t, x, x1, xt, yy, y1, yt, ones, t1, tt float64
		for i, y := range s.Y {
			step, decay, renewal := s.StepAfter(i), unitDecay, unitRenewal
			if step != 1 {
				decay, renewal = Relax(p.Kappa * step)
			}
			noise := p.NoiseVar*s.WeightAt(i) - blurLoss*p.Variance
			variance := predicted + noise
			inverse := 1 / variance
			e, e1, et, kalmanGain := y-x, 1-x1, t-xt, decay*predicted*inverse
			yy, y1, yt = yy+e*inverse*e, y1+e*inverse*e1, yt+e*inverse*et
			ones, t1, tt = ones+e1*inverse*e1, t1+e1*inverse*et, tt+et*inverse*et
			x, x1, xt = decay*x+kalmanGain*e, decay*x1+kalmanGain*e1, decay*xt+kalmanGain*et
			predicted = decay*noise*kalmanGain + stationary*renewal
			t += step
			det *= variance
			if det > 1e200 || det < 1e-200 {
				out.logDet, det = out.logDet+math.Log(det), 1
			}
		}
		yt, tt = yt-y1*t1/ones, tt-t1*t1/ones
		out.restricted += yy - y1*y1/ones - yt*yt/tt
		out.logDet += math.Log(det)
		out.logOnes += math.Log(ones * tt)
	}
	return out
}
