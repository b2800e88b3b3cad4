package motion

// NoiseOnly names a molecule that does not move.
const NoiseOnly Name = "noise_only"

// immobile returns uncorrelated scatter, which no exposure averages away.
func immobile() *Motion {
	return &Motion{
		Name:   NoiseOnly,
		Kind:   Immobile,
		Unit:   func([]float64, float64) Process { return Process{NoiseVar: 0.5} },
		States: [][]float64{nil},
		Words: Words{
			Label:      "bound",
			MotionType: "immobile",
			Headline:   "May be immobile:",
			Numbers:    []string{"no motion beyond the noise", "; any corral is under {L_hi} wide"},
			Meaning: "No motion shows beyond the localization error. It is bound, or crosses its corral within a " +
				"frame.",
		},
	}
}
