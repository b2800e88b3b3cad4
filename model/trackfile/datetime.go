package trackfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
)

const hour, day = 3600, 86400

// calendar reads dates and clock times as seconds.
type calendar struct {
	origin    time.Time // the first date, from which the others are counted
	sawDate   bool
	sawClocks bool
	// local lists the dates that put the year last, whose order is known only once all are read.
	local idList
}

// clockTime matches h:mm:ss with any fraction and pandas' count of days, or m:ss
// with a fraction. Without one, that could as well be h:mm.
var clockTime = regexp.MustCompile(`^(?:(?:(\d{1,5}) days?,? )?(\d{1,9}):([0-5]?\d):([0-5]?\d(?:[.,]\d+)?)|` +
	`(\d{1,6}):([0-5]\d[.,]\d+))$`)

func (c *calendar) seconds(cell []byte) (float64, bool) {
	if len(cell) < 5 || len(cell) > 40 {
		return 0, false
	}
	if parts := clockTime.FindStringSubmatch(string(cell)); parts != nil {
		total := 0.0
		for i, size := range [...]float64{day, hour, 60, 1, 60, 1} {
			v, _ := strconv.ParseFloat(strings.Replace(parts[i+1], ",", ".", 1), 64) // an absent part counts as zero
			total += v * size
		}
		c.sawClocks = true
		return total, true
	}
	if parts := localDate.FindStringSubmatch(string(cell)); parts != nil {
		return c.localSeconds(parts)
	}
	if t, err := time.Parse("3:04:05 PM", strings.ToUpper(string(cell))); err == nil {
		c.sawClocks = true
		return t.Sub(t.Truncate(day * time.Second)).Seconds(), true
	}
	iso := strings.NewReplacer("/", "-", "T", " ", " UTC", "Z").Replace(string(cell))
	for _, layout := range [...]string{
		time.DateTime, time.DateTime + "Z07:00", time.DateTime + "Z0700", time.DateTime + "Z07", "2006-01-02 15:04",
		time.DateOnly, "2-Jan-2006 15:04:05", "2 Jan 2006 15:04:05",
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

// localDate matches a date that has the year last, and any time after it.
var localDate = regexp.MustCompile(`(?i)^(\d\d?)[/.-](\d\d?)[/.-](\d{4}|\d\d)` +
	`(?:,? +(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? *([ap]m)?)?$`)

// localSeconds returns the time as if each new date were the next day. [calendar.settle] mends that.
func (c *calendar) localSeconds(parts []string) (float64, bool) {
	var clock [3]float64
	for i := range clock {
		clock[i], _ = strconv.ParseFloat(strings.Replace(parts[4+i], ",", ".", 1), 64) // an absent part counts as zero
	}
	if half := strings.ToLower(parts[7]); half != "" {
		clock[0] = math.Mod(clock[0], 12)
		if half == "pm" {
			clock[0] += 12
		}
	}
	date := c.local.trackNamed(strings.Join(parts[1:4], "/"))
	return float64(date)*day + clock[0]*hour + clock[1]*60 + clock[2], clock[0] < 24
}

// days returns the number of each local date under a layout, counted
// from the earliest, and their span. That is infinite if the layout does not suit them all.
func (c *calendar) days(layout string) (days []float64, span float64) {
	for _, text := range c.local.ids {
		date, err := time.Parse(layout+"/2006", text)
		if err != nil {
			date, err = time.Parse(layout+"/06", text)
		}
		if err != nil {
			return nil, math.Inf(1)
		}
		days = append(days, float64(date.Unix()/day))
	}
	floats.AddConst(-floats.Min(days), days)
	return days, floats.Max(days)
}

// settle puts the times of local dates on their true days. If day and month could be either way
// round, it takes the order that brings them nearest together, and returns a note if that matters.
func (c *calendar) settle(times []float64) (note string, err error) {
	if len(c.local.ids) == 0 {
		return "", nil
	}
	days, span := c.days("2/1")
	others, otherSpan := c.days("1/2")
	order := "day"
	if otherSpan < span {
		days, others, order = others, days, "month"
	}
	if days == nil || c.sawDate || c.sawClocks {
		return "", fault(0, "the dates are not all written one way, with the day or the month first",
			"Export them as year-month-day, or as seconds")
	}
	for i, t := range times {
		if date := math.Floor(t / day); date >= 0 && int(date) < len(days) {
			times[i] += (days[int(date)] - date) * day
		}
	}
	c.sawDate = true
	if others != nil && !slices.Equal(days, others) {
		note = "Day and month could be either way round in these dates. The " + order + " is taken to come first."
	}
	return note, nil
}

// secondsInDays returns the interval in seconds if some times with no unit are days, or else zero. Those are dates of
// our age as a spreadsheet or MATLAB counts them, or are too close for seconds. No camera has their interval.
func secondsInDays(times []float64, interval float64) float64 {
	isRound := func(v float64, digits int, slack float64) bool {
		scaled := v / decadeOf(v) * math.Pow10(digits-1)
		return math.Abs(scaled/math.Round(scaled)-1) < slack
	}
	middle, seconds := times[len(times)/2], interval*day
	dates := middle > 30_000 && middle < 70_000 || middle > 720_000 && middle < 770_000 // about 1980 to 2100
	for digits, slack := range []float64{1: 5e-3, 2: 1e-3, 3: 1e-4} {
		if isRound(seconds, digits, slack) {
			seconds, _ = strconv.ParseFloat(strconv.FormatFloat(seconds, 'g', digits, 64), 64)
			break
		}
	}
	ofACamera := isRound(interval, 1, 1e-5) || isRound(1/interval, 2, 1e-5)
	switch {
	case ofACamera:
	case interval < 1e-6 && isRound(seconds, 3, 1e-9), dates && interval < 1e-3,
		dates && slices.Contains([]float64{120, 300, 600, 900}, seconds):
		return seconds
	}
	return 0
}
