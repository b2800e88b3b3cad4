package series_test

import (
	"fmt"
	"log"

	"github.com/corral/corral/analysis/internal/series"
	"github.com/corral/corral/model"
)

// A track that was seen in every other frame, and once missed.
func ExampleNew() {
	track := model.Track{Frame: []float64{0, 2, 6, 8}, Dt: 0.01, Pos: [3][]float64{{3, 7, 7, 3}}}
	set, err := series.New(model.X.Coordinates(), series.Options{NoiseFitted: true}, []series.Input{{Track: &track}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("positions %v in units of %g µm\n", set.Series[0].Y, set.Unit)
	fmt.Printf("times %v in units of %g s\n", set.Series[0].Times(), set.Dt)
	// Output:
	// positions [-1 1 1 -1] in units of 2 µm
	// times [0 1 3 4] in units of 0.02 s
}
