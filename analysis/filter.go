package analysis

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// Filtered is the Kalman filter's account of one series, point by point.
type Filtered struct {
	Innovation []float64 // the measured position less the predicted one
	S          []float64 // the variance of the innovation
	// Gain is the fraction of the innovation that the filter believes. With motion
	// blur it can exceed 1.
	Gain []float64
	Path []float64 // the filtered position
	// Steady is the number of points after which S stays within 1% of its
	// limit, if no frame is missing.
	Steady int
}

// Standardized returns each innovation over √S. Those are independent and standard normal if the model holds.
func (f Filtered) Standardized() []float64 {
	z := make([]float64, len(f.S))
	for i := range z {
		z[i] = f.Innovation[i] / math.Sqrt(f.S[i])
	}
	return z
}

// RunningVariance sets the squared innovations against S, in a window that slides along a track.
type RunningVariance struct {
	// Point is the middle of each window, counted from 1. Seen and Expected are the means of the two in it.
	Point, Seen, Expected []float64
	// Seen lies between Low and High times Expected in 95% of the windows, as χ² over its degrees of freedom does.
	Low, High float64
}

// RunningVarianceOf returns that of some axes of one track, for every so many windows of so many points.
func RunningVarianceOf(axes []Filtered, window, every int) RunningVariance {
	dof := float64(window * len(axes))
	law := distuv.ChiSquared{K: dof}
	v := RunningVariance{Low: law.Quantile(0.025) / dof, High: law.Quantile(0.975) / dof}
	var seen, expected float64
	for i := range axes[0].S {
		for _, axis := range axes {
			seen += axis.Innovation[i] * axis.Innovation[i] / dof
			expected += axis.S[i] / dof
			if old := i - window; old >= 0 {
				seen -= axis.Innovation[old] * axis.Innovation[old] / dof
				expected -= axis.S[old] / dof
			}
		}
		if i >= window-1 && i%every == 0 {
			v.Point = append(v.Point, float64(i+1-window/2))
			v.Seen = append(v.Seen, seen)
			v.Expected = append(v.Expected, expected)
		}
	}
	return v
}

// Filter runs the Kalman filter from x = centre and P = V, as the paper does.
// It returns one result for each series: the axes of the first track in order, then those of the next.
func (d *Data) Filter(p model.Params) []Filtered {
	out := make([]Filtered, len(d.set.Series))
	proc, unit := ou.NewProcess(d.set, p), d.set.Unit
	steady := ou.SteadyAfter(d.set, proc)
	for k := range d.set.Series {
		s := &d.set.Series[k]
		f := ou.NewFilter(s, proc)
		innovations := f.Innovations(s.Y, s.Offset)
		path := f.Decay // no longer needed, and of the right length
		for i, e := range innovations {
			path[i] = (s.Y[i]-(1-f.Gain[i])*e)*unit + s.Mean
			innovations[i] *= unit
			f.S[i] *= unit * unit
		}
		out[k] = Filtered{innovations, f.S, f.Gain, path, steady}
	}
	return out
}

// InnovationVariance returns [Filtered.S] of the first series, which takes less time than all of [Data.Filter].
func (d *Data) InnovationVariance(p model.Params) []float64 {
	variance := ou.NewFilter(&d.set.Series[0], ou.NewProcess(d.set, p)).S
	for i := range variance {
		variance[i] *= d.set.Unit * d.set.Unit
	}
	return variance
}

// LogLik returns the innovation log-likelihood of the parameters,
//
//	-½ Σ (ln 2πSᵢ + innovationᵢ²/Sᵢ)
//
// which [Data.Fit] maximizes. D or the noise must be above zero.
func (d *Data) LogLik(p model.Params) float64 {
	sum, proc := 0.0, ou.NewProcess(d.set, p)
	for k := range d.set.Series {
		s := &d.set.Series[k]
		f := ou.NewFilter(s, proc)
		for i, e := range f.Innovations(s.Y, s.Offset) {
			sum += math.Log(2*math.Pi*f.S[i]) + e*e/f.S[i]
		}
	}
	return d.inTrackUnits(-sum / 2)
}

// inTrackUnits converts the paper's log-likelihood from the set's unit of length.
func (d *Data) inTrackUnits(logLik float64) float64 {
	return logLik - float64(d.set.N)*math.Log(d.set.Unit)
}
