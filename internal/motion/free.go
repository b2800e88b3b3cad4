package motion

// Free names free diffusion.
const Free Name = "free"

// free returns Brownian motion, whose MSD is 2Dτ. It has no test to pass, since it is
// what is quoted of a molecule that moves when nothing else fits clearly better.
func free() *Motion {
	return &Motion{
		Name:       Free,
		Kind:       Diffusive,
		Unit:       func([]float64, float64) Process { return Process{D: 0.5} },
		Quantities: []Quantity{shortRangeD()},
		States:     [][]float64{nil},
		Words: Words{
			Label:      "free",
			MotionType: "may be free",
			Headline:   "May be free:",
			Numbers:    []string{"D = {D}", "; any corral is over {L_lo} wide"},
			Brief:      "D = {D}",
			Meaning:    "Nothing fits clearly better than free diffusion. That does not prove it free.",
		},
	}
}
