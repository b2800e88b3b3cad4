package analysis

import (
	"math"

	"github.com/corral/corral/analysis/internal/ou"
	"github.com/corral/corral/model"
)

// Filtered is the Kalman filter's account of one series, point by point.
type Filtered struct {
	Innovation []float64 // the measured position less the predicted one
	S          []float64 // the variance of the innovation
	// Gain is the share of the innovation that the filter believes. With motion
	// blur it can exceed 1.
	Gain []float64
	Path []float64 // the filtered position
	// Steady is the number of points after which S stays within 1% of its
	// limit, if no frame is missing.
	Steady int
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
