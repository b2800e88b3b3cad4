package kalman

import (
	"math"
	"testing"
)

func TestDecayIsTheExponential(t *testing.T) {
	for x := 1e-9; x < 700; x *= 1.01 {
		if got, want := Decay(x), math.Exp(-x); math.Abs(got/want-1) > 5e-13 {
			t.Fatalf("Decay(%v) = %v, want %v", x, got, want)
		}
	}
	if Decay(0) != 1 || Decay(800) != 0 {
		t.Errorf("Decay(0) = %v, and Decay(800) = %v", Decay(0), Decay(800))
	}
}
