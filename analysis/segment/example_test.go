package segment_test

import (
	"context"
	"fmt"
	"log"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/segment"
	"github.com/corral/corral/model"
)

// A molecule hops to another corral halfway through a track of 8 s.
func Example() {
	ctx := context.Background()
	sim := model.Simulation{L: 0.3, D: 0.1, Noise: 0.01, Jump: 1, Dt: 0.02, N: 400, Dims: 2, Seed: 1}
	r := analysis.Recording{Track: sim.Track(0)}
	learned, err := segment.Learn(ctx, model.XY, []analysis.Recording{r}, nil)
	if err != nil {
		log.Fatal(err)
	}
	stretches, err := learned.Cut(ctx, r, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range stretches {
		fmt.Printf("%s for %.0f s\n", s.Motion, s.Duration(r.Track))
	}
	// Output:
	// corral for 4 s
	// corral for 4 s
}
