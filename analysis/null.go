package analysis

import "math"

//go:generate go test -run TestCalibrate -timeout 1h . -calibrate

// null names a statistic whose distribution was found by simulation, since its
// textbook limit is wrong or rough on short tracks.
type null int

const (
	nullFree null = iota
	nullNoise
	nullFast11 // Hong and Li's M(1,1) under the OU model, at κΔt = fastNull
	nullFast22
	nullSlow11 // the same at κΔt = slowNull
	nullSlow22
	nullDirected11
	nullDirected22
	nullVariance
	nullSurprise
	nullCount
)

// The fit absorbs less of a slow track's chance correlation than of a fast
// one's, so Hong and Li's statistics have a table for each.
const fastNull, slowNull = 0.4, 0.025

// nullQuantiles holds, for each statistic and track length, the values that
// are exceeded with the probabilities nullTails.
var (
	nullLengths = [...]int{10, 14, 20, 30, 50, 100, 200, 400, 1000, 4000}
	nullTails   = [...]float64{0.99, 0.9, 0.7, 0.5, 0.35, 0.2, 0.1, 0.05, 0.02, 0.01, 0.002}
)

// pValue returns the chance of a statistic above x in a track of n points. It
// interpolates in ln n and ln p, and carries the tail on as an exponential.
func (s null) pValue(n int, x float64) float64 {
	row := 0
	for row < len(nullLengths)-2 && n > nullLengths[row+1] {
		row++
	}
	shorter, longer := float64(nullLengths[row]), float64(nullLengths[row+1])
	share := min(max(math.Log(float64(n)/shorter)/math.Log(longer/shorter), 0), 1)
	quantile := func(k int) float64 {
		return (1-share)*nullQuantiles[s][row][k] + share*nullQuantiles[s][row+1][k]
	}
	if !(x > quantile(0)+1e-6) {
		return 1
	}
	k := 1
	for k < len(nullTails)-1 && x > quantile(k) {
		k++
	}
	along := (x - quantile(k-1)) / (quantile(k) - quantile(k-1))
	return nullTails[k-1] * math.Pow(nullTails[k]/nullTails[k-1], along)
}
