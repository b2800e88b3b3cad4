package prose

import (
	"errors"
	"fmt"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// LeftOut says how many tracks a pool could not use, and why. It is empty if it used all, or none.
func LeftOut(in *inspect.Inspection) string {
	if in.Data == nil || len(in.Data.LeftOut()) == 0 {
		return ""
	}
	reasons := map[error]string{
		analysis.ErrTooShort: "with only one point", analysis.ErrRepeated: "with two points in one frame",
		analysis.ErrNoAxis:   "without the axis " + in.Axis.String(),
		analysis.ErrConstant: "whose position never changes",
		analysis.ErrFlat:     "in which not every axis changes", analysis.ErrZUnit: "whose z is in another unit",
		analysis.ErrNoSigma: "without an uncertainty for every point",
	}
	if in.Settings.Window != (model.Window{}) || in.DroppedCount > 0 || in.Members != nil && in.Members.Strides() {
		reasons[analysis.ErrTooShort] = "with under two points in use"
	}
	var parts []string
	for _, l := range in.Data.LeftOut() {
		parts = append(parts, show.Count(l.Tracks, "track")+" "+reasons[l.Reason])
	}
	return "Left out " + strings.Join(parts, ", and ") + "."
}

// Refusal says why there is no fit.
func Refusal(in *inspect.Inspection) string {
	if errors.Is(in.Err, analysis.ErrTooShort) && in.Members == nil {
		return fmt.Sprintf("Too short: a fit needs %d points, and this has %d. Pool it with others.",
			analysis.MinPoints, in.Used.Len())
	}
	return show.Sentence(in.Err)
}
