package drift_test

import (
	"context"
	"fmt"
	"log"

	"github.com/corral/corral/analysis/drift"
	"github.com/corral/corral/model"
)

// The stage carries every molecule 2 µm along x during the movie.
func ExampleRemoveShared() {
	sim := model.Simulation{Motion: model.Directed, Velocity: 1, D: 0.01, Noise: 0.01, Dt: 0.02, N: 101, Seed: 1}
	tracks := make([]model.Track, 50)
	for i := range tracks {
		tracks[i] = sim.Track(i)
	}
	fmt.Println("drift before:", drift.PShared(tracks, model.X) < drift.Level)
	corrected, path, err := drift.RemoveShared(context.Background(), tracks)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("the stage moved %.0f µm\n", path.Pos[model.X][len(path.Frame)-1])
	fmt.Println("drift after:", drift.PShared(corrected, model.X) < drift.Level)
	// Output:
	// drift before: true
	// the stage moved 2 µm
	// drift after: false
}
