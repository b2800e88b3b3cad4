package spread_test

import (
	"fmt"

	"github.com/corral/corral/analysis/internal/spread"
)

// A mean over five cells is the sum of a fifth of each cell's value.
func ExampleOfSum() {
	e := spread.OfSum([]float64{1.0 / 5, 2.0 / 5, 3.0 / 5, 4.0 / 5, 5.0 / 5})
	fmt.Printf("3 ± %.2f, p = %.3f\n", e.Margin(), e.P(3))
	// Output: 3 ± 1.96, p = 0.013
}
