package population_test

import (
	"context"
	"fmt"
	"log"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/model"
)

// Three molecules in five sit in a corral 0.3 µm wide, and the others move freely.
func ExampleFind() {
	held := model.Simulation{L: 0.3, D: 0.15, Noise: 0.02, Dt: 0.02, N: 30, Dims: 2, Seed: 1}
	loose := model.Simulation{Motion: model.Free, D: 1, Noise: 0.02, Dt: 0.02, N: 30, Dims: 2, Seed: 2}
	var tracks []model.Track
	for i := range 120 {
		tracks = append(tracks, held.Track(i))
	}
	for i := range 80 {
		tracks = append(tracks, loose.Track(i))
	}
	data, err := analysis.Prepare(model.XY, analysis.Options{}, tracks...)
	if err != nil {
		log.Fatal(err)
	}
	r, err := population.Find(context.Background(), data, population.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range r.Populations {
		fmt.Printf("%s: %.1f of the steps\n", p.Motion, p.Share.Value)
	}
	fmt.Printf("L = %.1f µm\n", r.Populations[0].L.Value)
	// Output:
	// corral: 0.6 of the steps
	// free: 0.4 of the steps
	// L = 0.3 µm
}

// A treatment doubles D in each of three cells, which is filmed with twice the noise too.
func ExampleCompareAll() {
	conditions := make([]population.Condition, 2)
	for k := range conditions {
		for cell := range 3 {
			times := float64(k + 1)
			sim := model.Simulation{
				Motion: model.Free, D: 0.2 * times, Noise: 0.02 * times, Dt: 0.02, N: 20, Dims: 2,
				Seed: uint64(3*k + cell),
			}
			var recordings []analysis.Recording
			for i := range 300 {
				recordings = append(recordings, analysis.Recording{Track: sim.Track(i)})
			}
			conditions[k] = append(conditions[k], recordings)
		}
	}
	e, err := population.CompareAll(context.Background(), model.XY, conditions, population.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range e.Contrasts[0].Differences {
		if d.Quantity == population.MobileD {
			fmt.Printf("The mobile D is %.0f times as large.\n", d.Ratio.Value)
		}
	}
	fmt.Println("The noise differs:", e.Contrasts[0].NoiseDiffers)
	// Output:
	// The mobile D is 2 times as large.
	// The noise differs: true
}
