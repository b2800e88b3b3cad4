package chart

// Axis says what lies along a side of a chart.
type Axis struct {
	// Name is that of the quantity. Short takes its place in a terminal, and is empty where the title says enough.
	Name, Short string
	// Unit is empty if it has none.
	Unit string
	// Categories, unless nil, names the places 1, 2 and so on, which are then the only ticks.
	Categories []string
	// Holds lists values that its range takes in, besides those of the series.
	Holds []float64
}

// Named returns the axis of a quantity whose name is short enough for a terminal.
func Named(name, unit string) Axis { return Axis{Name: name, Short: name, Unit: unit} }

// Label returns the axis's name in a figure, as in "Lag time (ms)".
func (a Axis) Label() string {
	if a.Unit == "" {
		return a.Name
	}
	return a.Name + " (" + a.Unit + ")"
}

// Brief returns its name in a terminal, as in "lag, ms".
func (a Axis) Brief() string {
	if a.Short == "" || a.Unit == "" {
		return a.Short + a.Unit
	}
	return a.Short + ", " + a.Unit
}

// Ticks returns those of its categories, or else as [Ticks] does.
func (a Axis) Ticks(r Range, gap float64, logarithmic bool) (ticks []Tick) {
	if a.Categories == nil {
		return Ticks(r, gap, logarithmic)
	}
	for i, name := range a.Categories {
		ticks = append(ticks, Tick{float64(i + 1), name})
	}
	return ticks
}

// Count returns the axis of the number of some things.
func Count(noun string) Axis { return Axis{Name: "Number of " + noun + "s", Short: noun + "s"} }
