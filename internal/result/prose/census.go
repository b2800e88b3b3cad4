package prose

import (
	"fmt"
	"math"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/support/show"
)

// CensusCounts gives the numbers of confined and of subdiffusive tracks.
func CensusCounts(c analysis.Census) string {
	return fmt.Sprintf("%d confined, %d subdiffusive, %d one or the other", c.Confined, c.Subdiffusive, c.Either)
}

// CensusLine sets the count of confined tracks beside what is found among free ones.
func CensusLine(c analysis.Census) string {
	if c.Testable == 0 {
		return fmt.Sprintf("No track can be tested by itself; %d are too short.", c.TooShort)
	}
	text := fmt.Sprintf("Of %s: %s.", show.Count(c.Testable, "testable track"), CensusCounts(c))
	if chance := math.Round(c.ByChance()); chance > 0 && c.Confined > 0 {
		text += fmt.Sprintf(" About %.0f would seem confined by chance.", chance)
	}
	if c.TooShort > 0 {
		text += fmt.Sprintf(" %d more are too short.", c.TooShort)
	}
	return text
}
