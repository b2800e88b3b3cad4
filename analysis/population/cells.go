package population

import (
	"fmt"
	"slices"

	"github.com/corral/corral/analysis"
)

// cellsInUse returns the cell of each track in use, renumbered from zero with none skipped.
// It returns nil if none is given. See [Options.Cells].
func cellsInUse(d *analysis.Data, given []int) ([]int, error) {
	if len(given) == 0 {
		return nil, nil
	}
	offered := d.Tracks()
	for _, left := range d.LeftOut() {
		offered += left.Tracks
	}
	if len(given) != d.Tracks() && len(given) != offered {
		return nil, fmt.Errorf("Options.Cells has %d entries; give one for each track in use (%d) or offered (%d)",
			len(given), d.Tracks(), offered)
	}
	if least := slices.Min(given); least < 0 {
		return nil, fmt.Errorf("Options.Cells holds %d; a cell's number cannot be negative", least)
	}
	cells := slices.Clone(given[:d.Tracks()])
	if len(given) == offered {
		for i, track := range d.Used() {
			cells[i] = given[track]
		}
	}
	numbers := slices.Compact(slices.Sorted(slices.Values(cells)))
	for i, cell := range cells {
		cells[i], _ = slices.BinarySearch(numbers, cell)
	}
	return cells, nil
}
