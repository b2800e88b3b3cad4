package series

import (
	"math"
	"slices"
	"sync"
)

// Tracks with the same steps, exposure and weights share their covariance C. The sum of their quadratic forms
// is then tr C⁻¹S, where S = Σ yyᵀ, and each y holds all the axes of a track. So the columns of the Cholesky factor
// of S can stand in for any number of them, exactly, under every process. Only ln det C must be counted for each.

// Condensed is a set with few tracks and the likelihood of one with many.
type Condensed struct {
	// Set has the right Series. Take N and the degrees of freedom from the whole set.
	*Set
	// copies is nil if every track stands for itself.
	copies []float64
}

// Copies returns the factor on the log-determinant of track i. Its quadratic form counts once.
func (c Condensed) Copies(i int) float64 {
	if c.copies == nil {
		return 1
	}
	return c.copies[i]
}

// standIn holds a set's condensed form, once that is asked for. Plain copies of a set share it, so a copy with
// other series must come from [Set.With], and only the Series of the condensed form are sure to be current.
type standIn struct {
	once sync.Once
	Condensed
}

// Condensing pays from fewestAlike tracks, and for those with up to mostValues over all their axes.
const (
	fewestAlike = 16
	mostValues  = 128
)

func newStandIn(tracks int) *standIn {
	if tracks < fewestAlike {
		return nil
	}
	return new(standIn)
}

// Condensed returns the form to sum a likelihood over. It cannot tell about any one track.
func (s *Set) Condensed() Condensed {
	if s.standIn == nil || s.ZeroCentre {
		return Condensed{Set: s}
	}
	s.standIn.once.Do(func() { s.standIn.Condensed = s.condense() })
	return s.standIn.Condensed
}

func (s *Set) condense() Condensed {
	groups := s.alike()
	if len(groups) == 0 {
		return Condensed{Set: s}
	}
	var series []Series
	var copies []float64
	replaced := make([]bool, s.Tracks())
	for _, group := range groups {
		like := s.Track(group[0])
		columns := factor(s.scatter(group))
		for _, column := range columns {
			for a, one := range like {
				one.Y = column[a*len(one.Y) : (a+1)*len(one.Y)]
				series = append(series, one)
			}
			copies = append(copies, float64(len(group))/float64(len(columns)))
		}
		for _, i := range group {
			replaced[i] = true
		}
	}
	for i, done := range replaced {
		if !done {
			series = append(series, s.Track(i)...)
			copies = append(copies, 1)
		}
	}
	few := s.With(series, s.Axes)
	few.standIn = nil
	return Condensed{few, copies}
}

// alike returns the groups of tracks that share their covariance and are worth condensing. Such a group has at
// least twice as many tracks as one of them has values.
func (s *Set) alike() (groups [][]int) {
	at := map[uint64]int{}
	for i := range s.Tracks() {
		track := s.Track(i)
		if len(track[0].Y)*s.Axes > mostValues {
			continue
		}
		key := fingerprint(track)
		if k, known := at[key]; !known {
			at[key] = len(groups)
			groups = append(groups, []int{i})
		} else if slices.EqualFunc(track, s.Track(groups[k][0]), sameTiming) {
			groups[k] = append(groups[k], i)
		}
	}
	return slices.DeleteFunc(groups, func(group []int) bool {
		return len(group) < max(fewestAlike, 2*s.Axes*len(s.Track(group[0])[0].Y))
	})
}

func sameTiming(a, b Series) bool {
	return len(a.Y) == len(b.Y) && a.Exposure == b.Exposure && slices.Equal(a.Step, b.Step) &&
		slices.Equal(a.Weight, b.Weight)
}

// fingerprint is the same for tracks with the same timing, and seldom for others. It is the FNV hash, on words.
func fingerprint(track []Series) uint64 {
	const prime = 1099511628211
	hash := uint64(len(track[0].Y))
	mix := func(values ...float64) {
		for _, v := range values {
			hash = (hash ^ hash>>32 ^ math.Float64bits(v)) * prime
		}
	}
	mix(track[0].Exposure)
	mix(track[0].Step...)
	mix(track[len(track)-1].Weight...)
	return hash
}

// scatter returns Σ yyᵀ over some tracks of one length, by columns. It fills each from the diagonal down.
func (s *Set) scatter(tracks []int) [][]float64 {
	size := s.Axes * len(s.Track(tracks[0])[0].Y)
	columns, y := make([][]float64, size), make([]float64, 0, size)
	for j := range columns {
		columns[j] = make([]float64, size)
	}
	for _, i := range tracks {
		y = y[:0]
		for _, one := range s.Track(i) {
			y = append(y, one.Y...)
		}
		for j, column := range columns {
			for k := j; k < size; k++ {
				column[k] += y[j] * y[k]
			}
		}
	}
	return columns
}

// factor overwrites a scatter matrix with its Cholesky factor, and returns the columns that are not zero. If all
// are zero, it returns one. The scatter of centred tracks is always singular, which gonum's factorization refuses.
func factor(columns [][]float64) (kept [][]float64) {
	const dust = 1e-12 // of a diagonal entry: what rounding leaves of it
	for j, column := range columns {
		whole := column[j]
		for _, earlier := range kept {
			for k := j; k < len(column); k++ {
				column[k] -= earlier[j] * earlier[k]
			}
		}
		if !(column[j] > dust*whole) {
			continue
		}
		root := math.Sqrt(column[j])
		for k := j; k < len(column); k++ {
			column[k] /= root
		}
		kept = append(kept, column)
	}
	if kept == nil {
		return [][]float64{make([]float64, len(columns))}
	}
	return kept
}
