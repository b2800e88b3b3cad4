package profile

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
)

// Slot is where some molecules lie among the kinds that the field tells apart.
type Slot struct {
	Class Class
	// Kind is Immobile for all that are bound.
	Kind motion.Kind
	// At is the logarithm of a corral's L², or of a mobile molecule's MSD after one frame.
	At    float64
	Steps float64
}

// SlotOf returns that of an atom in a class.
func SlotOf(a Atom, class Class) Slot {
	switch {
	case class == Bound:
		return Slot{Class: Bound, Kind: motion.Immobile}
	case class == InCorrals:
		return Slot{Class: InCorrals, Kind: motion.Confined, At: 2 * math.Log(a.Process.Width())}
	case a.Motion.Kind == motion.Immobile: // it scatters too far to be bound, as if it crossed a corral within a frame
		return Slot{Class: Mobile, Kind: motion.Slowed, At: math.Log(a.Process.MeasuredMSD(1, 0))}
	case a.Motion.Kind.TurnsBack():
		return Slot{Class: Mobile, Kind: motion.Slowed, At: math.Log(a.Process.MSD(1))}
	}
	return Slot{Class: Mobile, Kind: a.Motion.Kind, At: math.Log(a.Process.MSD(1))}
}

// Reading returns the motion type of molecules there.
func (p Slot) Reading() analysis.Motion { return analysis.Motion(motion.First(p.Kind).Name) }

// distance is so great between kinds, and greater still between classes, that any of its own lies nearer.
func (p Slot) distance(other Slot) float64 {
	const otherKind, otherClass = 100, 1000
	distance := math.Abs(p.At - other.At)
	if p.Kind != other.Kind {
		distance += otherKind
	}
	if p.Class != other.Class {
		distance += otherClass
	}
	return distance
}

// Compare orders slots by their class, and then by their size.
func (p Slot) Compare(other Slot) int {
	return cmp.Or(cmp.Compare(p.Class, other.Class), cmp.Compare(p.At, other.At))
}

// Nearest returns the index of the nearest among some others, or -1 if none is of its class.
func (p Slot) Nearest(others []Slot) int {
	at := -1
	for k, other := range others {
		if other.Class == p.Class && (at < 0 || p.distance(other) < p.distance(others[at])) {
			at = k
		}
	}
	return at
}

// Peaks returns those of the density of some slots, each with the steps that lie
// under it. Two of one kind stay apart if they differ by a factor of about 3 in D or in L².
func Peaks(slots []Slot) (peaks []Slot) {
	const (
		bandwidth = 0.5
		rounds    = 100
	)
	for _, start := range slots {
		peak := start
		for range rounds { // of the mean shift
			var sum, total float64
			for _, other := range slots {
				apart := peak.distance(other) / bandwidth
				weight := other.Steps * math.Exp(-apart*apart/2)
				sum += weight * other.At
				total += weight
			}
			peak.At = sum / total
		}
		at := peak.Nearest(peaks)
		if at >= 0 && (peak.distance(peaks[at]) < bandwidth || peak.Kind == motion.Driven && peaks[at].Kind == peak.Kind) {
			peaks[at].Steps += start.Steps
		} else {
			peaks = append(peaks, peak)
		}
	}
	return peaks
}

// Population is the atoms that the field would call one kind of molecule.
type Population struct {
	Slot
	// Members holds every atom of its class that lies nearest to it, whether or not that has a weight.
	Members Members
}

// IsClass reports whether a population is the whole of its class.
func (p *Profile) IsClass(one Population) bool {
	return slices.Equal(one.Members, p.InClass(one.Class))
}

// group sorts the atoms of the simplest fit into populations.
func (p *Profile) group() {
	p.steps = p.mixture.Shares(p.simplest, p.sampleSteps)
	var slots []Slot
	for j, a := range p.Atoms {
		if slot := SlotOf(a, a.class); p.steps[j] > 0 {
			slot.Steps = p.steps[j]
			slots = append(slots, slot)
		}
	}
	// The atoms under a slight peak may all lie nearer to other peaks.
	isEmpty := func(one Population) bool { return one.Steps == 0 }
	p.Populations = p.PopulationsAt(Slots(slices.DeleteFunc(p.PopulationsAt(Peaks(slots)), isEmpty)))
	p.sort(p.Populations)
}

// PopulationsAt returns one for each slot.
func (p *Profile) PopulationsAt(slots []Slot) []Population {
	populations := make([]Population, len(slots))
	for k, slot := range slots {
		slot.Steps = 0
		populations[k] = Population{slot, make(Members, len(p.Atoms))}
	}
	for j, a := range p.Atoms {
		if k := SlotOf(a, a.class).Nearest(slots); k >= 0 {
			populations[k].Members[j] = true
			populations[k].Steps += p.steps[j]
		}
	}
	return populations
}

// sort puts the bound first, and then the others by how far they get.
func (p *Profile) sort(populations []Population) {
	reach := func(one Population) float64 {
		mean, _ := p.Spread(one.Members, func(a Atom) float64 { return p.LongRangeD(a.Process) })
		return mean
	}
	slices.SortStableFunc(populations, func(a, b Population) int {
		return cmp.Or(min(int(a.Class), 1)-min(int(b.Class), 1), cmp.Compare(reach(a), reach(b)))
	})
}

// Spread returns the mean and the variance of a value over the steps in some atoms.
func (p *Profile) Spread(among Members, value func(Atom) float64) (mean, variance float64) {
	var values, weights []float64
	for j, steps := range p.steps {
		if among[j] && steps > 0 {
			values = append(values, value(p.Atoms[j]))
			weights = append(weights, steps)
		}
	}
	if values == nil {
		return math.NaN(), math.NaN()
	}
	mean, variance = stat.PopMeanVariance(values, weights)
	return mean, max(variance, 0)
}

// NoiseVar returns the variance of the localization error under the simplest fit, or a little if that is none.
func (p *Profile) NoiseVar() float64 {
	mean, _ := p.NoiseVars().of(p.steps)
	return max(mean, p.Scatter/10)
}

// NoiseVars returns the variance of the localization error. A step counts by how much it can tell of that:
// by the square of the scatter's part in it. One whose noise is lost in blur counts only if there is no other.
func (p *Profile) NoiseVars() (q Quantity) {
	for _, a := range p.Atoms {
		part := min(2*p.Scatter/a.Process.MeasuredMSD(1, 0), 1)
		if a.Process.NoiseVar < 0 {
			part *= 1e-3
		}
		value := max(a.Process.NoiseVar, 0)
		if a.Process.NoiseVar == 0 && part < finestNoisePart { // no atom has so little, and yet some
			value = p.Scatter
		}
		q.Values, q.Weights = append(q.Values, value), append(q.Weights, part*part)
	}
	return q
}

// Steps returns the expected number in each atom.
func (p *Profile) Steps() []float64 { return p.steps }

// Blend is some processes, with the fraction of the steps that each has.
type Blend struct {
	Processes []motion.Process
	Fractions []float64
}

// Blend returns that of the atoms in use among some.
func (p *Profile) Blend(among Members) (b Blend) {
	for j, steps := range p.steps {
		if among[j] && steps > 0 {
			b.Processes, b.Fractions = append(b.Processes, p.Atoms[j].Process), append(b.Fractions, steps)
		}
	}
	floats.Scale(1/floats.Sum(b.Fractions), b.Fractions)
	return b
}

// Regrouped returns so many populations, or as many as the atoms in use allow. It splits the one that is spread
// most, or joins the two that are most alike. So they add up to the classes, unless there are fewer than those.
func (p *Profile) Regrouped(count int) []Population {
	all := slices.Clone(p.Populations)
	at := func(a Atom) float64 { return SlotOf(a, a.class).At }
	for len(all) < count {
		widest, most, middle := -1, 1e-9, 0.0
		for k, one := range all {
			if mean, variance := p.Spread(one.Members, at); variance*one.Steps > most {
				widest, most, middle = k, variance*one.Steps, mean
			}
		}
		if widest < 0 {
			break
		}
		halves := []Population{all[widest], all[widest]}
		for side := range halves {
			half := &halves[side]
			half.Members, half.Steps = slices.Clone(half.Members), 0
			for j, a := range p.Atoms {
				half.Members[j] = half.Members[j] && at(a) > middle == (side == 1)
				if half.Members[j] {
					half.Steps += p.steps[j]
				}
			}
			half.At, _ = p.Spread(half.Members, at)
		}
		all = slices.Replace(all, widest, widest+1, halves...)
	}
	for len(all) > count {
		into, from := MostAlike(Slots(all))
		all[into].Members = all[into].Members.Or(all[from].Members)
		all[into].Steps += all[from].Steps
		all = slices.Delete(all, from, from+1)
	}
	p.sort(all)
	return all
}

// Slots returns that of each population.
func Slots(populations []Population) (slots []Slot) {
	for _, one := range populations {
		slots = append(slots, one.Slot)
	}
	return slots
}

// MostAlike returns the two among some slots that lie nearest to each other, the greater first.
func MostAlike(slots []Slot) (greater, lesser int) {
	least := math.Inf(1)
	for a, one := range slots {
		for b, other := range slots {
			if distance := one.distance(other); a != b && one.Steps >= other.Steps && distance < least {
				greater, lesser, least = a, b, distance
			}
		}
	}
	return greater, lesser
}
