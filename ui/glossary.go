package ui

import (
	"slices"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/motion"
	"github.com/corral/corral/internal/support/show"
)

func (sh *shell) showGlossary() { sh.page("Glossary", glossary()...) }

func glossary() []entry {
	return slices.Concat([]entry{
		{heading: "The model"},
		{term: "spring, OU", text: "Ornstein–Uhlenbeck: diffusion on a spring. It is the paper's model of a corral."},
		{term: "box", text: "Free diffusion between hard, reflecting walls."},
		{
			term: "κ", text: "Kappa: how fast the molecule is pulled back to the centre. 1/κ is the relaxation time, " +
				"and a large κ is a tight corral.",
		},
		{term: "D", text: "The diffusion coefficient: how fast it moves at short times."},
		{
			term: "L", text: "The corral's width, √(12D/κ): that of a box with the same variance. The paper's tables " +
				"call this the corral radius.",
		},
		{term: "radius", text: "L/√6, the paper's corral radius: the root mean square distance from the centre."},
		{
			term: "wall radius", text: "The distance from the centre to a hard wall. It is √2 times the radius, since " +
				"the molecule is mostly well inside.",
		},
		{
			term: "the rings", text: "On the trajectory, circles of the raw and the corrected radius. Where they " +
				"coincide they take turns. About two points in three lie inside.",
		},
		{
			term: "the outline", text: "What was found: an ellipse at that radius, the two sides of a channel, " +
				"or a hard wall itself.",
		},
		{
			term: "α", text: "The exponent of subdiffusion, whose MSD grows as the lag to the power α. It is 1 for " +
				"free diffusion.",
		},
		{term: "noise", text: "The localization error, as a standard deviation."},
		{term: "N, n", text: "The number of frames or points."},
		{term: "Δt", text: "The time from one frame to the next."},
		{term: "exposure", text: "The time that the shutter is open. Each position is a mean over it: motion blur."},
		{term: "xy, xyz", text: "One fit to x and y together. xyz adds z, with a noise of its own."},
		{
			term: "px, a.u.", text: "Pixels, and arbitrary units where the file does not say. Set the pixel size " +
				"to get nm.",
		},
		{heading: "The motion types"},
	}, motionEntries(), []entry{
		{term: "confined/subd.", text: "Confined or subdiffusive: it keeps turning back, but the track cannot tell " +
			"which."},
		{
			term: "changes",
			text: "It jumps, enters or leaves a corral, or its steps change, so no one fit describes it.",
		},
		{
			term: "segment", text: "A part of a track with one kind of motion. In the strip, ? marks one that " +
				"is unsure.",
		},
		{term: "dwell time", text: "How long a molecule stays bound, or in one corral."},
		{
			term: "outlier", text: "A point far from both its neighbours, which are near each other: a wrong link or " +
				"a lost spot.",
		},
		{term: "region", text: "A box on the map. It takes the whole tracks that start in it, and cuts none."},
		{term: "local D", text: "The mean D of the steps that start near a place, bound ones too."},
		{term: "population", text: "Molecules that move alike. Its fraction is of all the steps."},
		{
			term: "Overall", text: "What a file holds. Bound is a D under a stated threshold, and mobile is all that " +
				"is neither bound nor in a corral.",
		},
		{heading: "The estimates"},
		{term: "raw", text: "The parameters under which the track is likeliest. On a short track its κ is too large."},
		{term: "corrected", text: "Raw, with the expected bias taken off κ. A dash means that nothing is left of κ."},
		{term: "change", text: "From raw to corrected."},
		{
			term: "best", text: "Our recommended estimate of the spring, which allows for the unknown centre. It is " +
				"in brackets unless a round corral is shown.",
		},
		{
			term: "95% interval", text: "The values that the track does not rule out. > or < means that one end is " +
				"open, and “any” that both are.",
		},
		{term: "truth", text: "What a simulated track was made with."},
		{
			term: "log-likelihood", text: "How well some parameters explain the track. Within about 4 of the " +
				"optimum, a guess of all three is not ruled out.",
		},
		{
			term: "p", text: "The chance of evidence this strong if the thing tested were true. It is rejected under " +
				"0.05, and the checks, being many, under 0.01.",
		},
		{
			term: "confined", text: "In a corral. Subdiffusion is not confined, though the output field verdict " +
				"counts it.",
		},
		{term: "pooled", text: "One κ, D and noise for many tracks, each with its own centre."},
		{heading: "The plots and checks"},
		{
			term: "trajectory", text: "The path, from S at its start to E at its end. If every step would make a " +
				"blot, the line joins only some of the points, evenly spaced in time.",
		},
		{term: "MSD, lag", text: "The mean squared displacement between points that are a time lag apart."},
		{term: "filtered", text: "The Kalman filter's estimate of the true position, from the points so far."},
		{term: "innovation", text: "A measured position less the filter's prediction of it."},
		{
			term: "S", text: "The innovation covariance: the variance that the filter expects of the innovation. The " +
				"correction assumes that it is soon steady.",
		},
		{
			term: "seen", text: "The mean of the squared innovations. Under a good fit it follows S. A figure has it " +
				"as e², with the band that it stays within 95% of the time.",
		},
		{term: "K", text: "The Kalman gain: the fraction of each innovation that the filter believes."},
		{
			term: "z", text: "The standardized innovation, divided by √S. Under a good fit the z are normal and " +
				"uncorrelated.",
		},
		{term: "M(1,1), M(2,2)", text: "Hong and Li's tests for memory left in the innovations, and in their size."},
		{term: "profile", text: "The best log-likelihood that can be had at each κ."},
		{term: "bootstrap", text: "Simulating tracks from the fit and fitting them again, to measure the bias."},
		{heading: "The Lab"},
		{term: "spread", text: "The standard deviation of an estimate over the simulated tracks."},
		{term: "bias", text: "How far its mean or median lies from the truth."},
		{
			term: "undefined", text: "The fraction of tracks on which an estimator gives no answer. They are left " +
				"out of its statistics.",
		},
		{term: "90% error", text: "The error that nine estimates in ten stay within."},
		{term: "covers", text: "The fraction of 95% intervals that hold the truth."},
	})
}

func motionEntries() (entries []entry) {
	for _, m := range motion.List() {
		entries = append(entries, entry{term: show.Motion(analysis.Motion(m.Name)), text: m.Words.Meaning})
	}
	return entries
}
