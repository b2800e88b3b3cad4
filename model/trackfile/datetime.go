package trackfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// calendar reads ISO dates and clock times as seconds.
type calendar struct {
	origin    time.Time // the first date, from which the others are counted
	sawDate   bool
	sawClocks bool
}

// clockTime matches h:mm:ss with any fraction and pandas' count of days, or m:ss
// with a fraction. Without one, that could as well be h:mm.
var clockTime = regexp.MustCompile(`^(?:(?:(\d{1,5}) days?,? )?(\d{1,9}):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)|(\d{1,6}):([0-5]\d[.,]\d+))$`)

func (c *calendar) seconds(cell []byte) (float64, bool) {
	if len(cell) < 5 || len(cell) > 40 {
		return 0, false
	}
	if parts := clockTime.FindStringSubmatch(string(cell)); parts != nil {
		total := 0.0
		for i, size := range [...]float64{86400, 3600, 60, 1, 60, 1} {
			v, _ := strconv.ParseFloat(strings.Replace(parts[i+1], ",", ".", 1), 64) // an absent part counts as zero
			total += v * size
		}
		c.sawClocks = true
		return total, true
	}
	iso := strings.NewReplacer("/", "-", "T", " ", " UTC", "Z").Replace(string(cell))
	for _, layout := range [...]string{
		time.DateTime, time.DateTime + "Z07:00", time.DateTime + "Z0700", time.DateTime + "Z07", "2006-01-02 15:04",
		time.DateOnly,
	} {
		if t, err := time.Parse(layout, iso); err == nil {
			if !c.sawDate {
				c.origin, c.sawDate = t, true
			}
			return t.Sub(c.origin).Seconds(), true
		}
	}
	return 0, false
}

// crossMidnight adds a day to the early clock times of a recording that has
// only early and late ones, and reports whether it did.
func (c *calendar) crossMidnight(times []float64) bool {
	const hour, day = 3600, 86400
	between := func(lo, hi float64) bool {
		return slices.ContainsFunc(times, func(t float64) bool { return t >= lo && t < hi })
	}
	if !c.sawClocks || !between(0, hour) || !between(day-hour, day) || between(8*hour, 16*hour) ||
		between(day, math.Inf(1)) {
		return false
	}
	for i, t := range times {
		if t < day/2 {
			times[i] += day
		}
	}
	return true
}
