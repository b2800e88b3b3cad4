package motion

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/corral/corral/model"
)

func TestTheModesAddUpToThePowerLaw(t *testing.T) {
	for _, span := range []float64{10, 400, 1e5} {
		for alpha := 0.05; alpha < 1.01; alpha += 0.095 {
			p := powerLaw(alpha, span)
			for lag := 1.0; lag < span/4; lag *= 1.7 {
				msd := 2 * p.D * lag
				for _, m := range p.Modes {
					msd -= 2 * m.Variance * math.Expm1(-m.Rate*lag)
				}
				if ratio := msd / math.Pow(lag, alpha); math.Abs(ratio-1) > 0.01 {
					t.Errorf("α %.2f, lag %.0f of %g: the MSD is off by the factor %.4f", alpha, lag, span, ratio)
				}
			}
		}
	}
}

func TestEveryMotionKeepsTheContract(t *testing.T) {
	for _, m := range List() {
		if Named(m.Name) != m || m.Words.Label == "" || m.Words.Headline == "" || m.Words.Meaning == "" {
			t.Errorf("%s shares its name, or lacks words", m.Name)
		}
		for _, name := range m.Extends {
			if Named(name) == nil || len(Named(name).Shape) >= len(m.Shape) {
				t.Errorf("%s extends %s, which is not simpler", m.Name, name)
			}
		}
		for _, test := range slices.Concat(m.OverSimpler, m.OverRivals) {
			if test.Name == "" || len(test.Null) == 0 || !(test.Level > 0) {
				t.Errorf("a test of %s cannot be calibrated: %+v", m.Name, test)
			}
		}
		for _, text := range slices.Concat([]string{m.Words.Brief}, m.Words.Numbers, m.Words.Details) {
			Fill(text, func(name string, _ Part) string {
				if m.Quantity(name) < 0 && !slices.Contains([]string{"radius", "L_lo", "L_hi"}, name) {
					t.Errorf("%s has no quantity %s", m.Name, name)
				}
				return name
			})
		}
		for _, shape := range slices.Concat(m.Starts(), m.States) {
			if m.Unit != nil {
				checkUnit(t, m, shape)
			} else {
				checkPrincipal(t, m, shape)
			}
		}
	}
}

// checkUnit holds a shape to an MSD of 1 after a frame, and its quantities to their dimensions.
func checkUnit(t *testing.T, m *Motion, shape []float64) {
	unit := m.Unit(shape, 400)
	if msd := unit.MeasuredMSD(1, 0); math.Abs(msd-1) > 0.01 {
		t.Errorf("%s at %v has the MSD %v after one frame", m.Name, shape, msd)
	}
	for _, q := range m.Quantities {
		of := func(size float64) float64 {
			return q.Of(Evidence{Shape: shape, Process: unit.Scaled(size, 0), Axes: 2})
		}
		if got, want := of(9), q.Dimension.InUnits(of(1), 3, 1); !(math.Abs(got/want-1) < 1e-12) {
			t.Errorf("%s of %s is %v when lengths are tripled, want %v", q.Name, m.Name, got, want)
		}
	}
}

// checkPrincipal holds the processes of a motion that has a direction to one D.
func checkPrincipal(t *testing.T, m *Motion, shape []float64) {
	for axes := 2; axes <= 3; axes++ {
		processes := m.Principal(shape, 400, axes)
		if len(processes) != axes || slices.ContainsFunc(processes,
			func(p Process) bool { return math.Abs(p.ShortRangeD()-0.5) > 1e-9 }) {
			t.Errorf("%s at %v has, on %d axes, %+v", m.Name, shape, axes, processes)
		}
	}
}

// The MSD between two walls has a closed form, which the paper gives.
func TestTheModesOfWallsGiveTheMSDOfABox(t *testing.T) {
	for _, kappa := range []float64{0.02, 0.3, 1.5} {
		box := model.Params{Kappa: kappa, D: 0.5}
		p := betweenWalls(Process{Modes: []Mode{{Rate: kappa, Variance: 0.5 / kappa}}}, 1)
		for lag := 1.0; lag < 500; lag *= 2 {
			if got, want := p.MSD(lag), box.BoxMSD(lag, 0); math.Abs(got/want-1) > 0.02 {
				t.Errorf("κ = %v, lag %v: the MSD is %v, want %v", kappa, lag, got, want)
			}
		}
	}
}

func TestAnOvalIsTheShadowOfItsEllipse(t *testing.T) {
	sin, cos := math.Sincos(0.6)
	p := oval([]Spoke{{cos, sin, 6}, {-sin, cos, 2}}, 0.5)
	for i := range p.X {
		along, across := p.X[i]*cos+p.Y[i]*sin, p.Y[i]*cos-p.X[i]*sin
		if math.Abs(math.Hypot(along/3, across)-1) > 1e-12 {
			t.Fatalf("point %d lies at %v along and %v across", i, along, across)
		}
	}
}

func TestStartsCombineAllParameters(t *testing.T) {
	m := Motion{Shape: []Parameter{{Starts: []float64{1, 2}}, {Starts: []float64{3}}, {Starts: []float64{4, 5}}}}
	if got := fmt.Sprint(m.Starts()); got != "[[1 3 4] [1 3 5] [2 3 4] [2 3 5]]" {
		t.Error(got)
	}
}

func TestAClauseWithAnUndefinedValueIsLeftOut(t *testing.T) {
	say := func(name string, part Part) string {
		return map[string]string{"D": "1 (0–2)", "Dvalue": "1"}[name+string(part)]
	}
	for text, want := range map[string]string{"{D}, or {D:value}": "1 (0–2), or 1", "{D} and {L}": ""} {
		if got := Fill(text, say); got != want {
			t.Errorf("%q gives %q", text, got)
		}
	}
}

func ExampleNamed() {
	spring := Named(Corral).Unit([]float64{math.Log(math.Ln2)}, 100)
	fmt.Printf("%.2f %.2f %.2f\n", spring.MSD(1), spring.MSD(2), spring.MSD(100))
	// Output: 1.00 1.50 2.00
}
