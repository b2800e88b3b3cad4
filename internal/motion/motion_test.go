package motion

import (
	"fmt"
	"math"
	"slices"
	"testing"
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
		for _, text := range append([]string{m.Words.Brief}, m.Words.Numbers...) {
			Fill(text, func(name string, _ bool) string {
				if m.Quantity(name) < 0 && !slices.Contains([]string{"radius", "L_lo", "L_hi"}, name) {
					t.Errorf("%s has no quantity %s", m.Name, name)
				}
				return name
			})
		}
		for _, shape := range slices.Concat(m.Starts(), m.States) {
			checkUnit(t, m, shape)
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

func TestStartsCombineAllParameters(t *testing.T) {
	m := Motion{Shape: []Parameter{{Starts: []float64{1, 2}}, {Starts: []float64{3}}, {Starts: []float64{4, 5}}}}
	if got := fmt.Sprint(m.Starts()); got != "[[1 3 4] [1 3 5] [2 3 4] [2 3 5]]" {
		t.Error(got)
	}
}

func TestAClauseWithAnUndefinedValueIsLeftOut(t *testing.T) {
	say := func(name string, withInterval bool) string {
		return map[string]string{"Dtrue": "1 (0–2)", "Dfalse": "1"}[fmt.Sprint(name, withInterval)]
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
