package param

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/model"
)

// Param is one parameter.
type Param struct {
	Name  string // on screen
	Group string // the heading that it stands under there
	Flag  string
	Help  string // one line, for both
	// Choices lists the words that it takes, for completion.
	Choices []string
	// Show returns the value for the screen.
	Show func(s *Settings, c Context) string
	// Arg returns the value for the flag, exactly, or "" if it is not set.
	Arg   func(s *Settings) string
	Parse func(s *Settings, text string) error
	// Step moves the value up or down by so many notches.
	Step func(s *Settings, c Context, notches int)
	// Unit returns the unit that a bare number typed on screen is in. It may be nil.
	Unit func(s *Settings, c Context) string
}

// Context is what a control needs to know of the open track.
type Context struct {
	Track model.Track // calibrated, and not yet cut
	// Axis is the one in force.
	Axis model.Axis
	Lags int // the MSD lags now shown
}

// Under returns the parameters with a heading.
func Under(group string, params ...Param) []Param {
	for i := range params {
		params[i].Group = group
	}
	return params
}

// Parse applies flags, as [Args] writes them.
func Parse(params []Param, s *Settings, args []string) error {
	for pair := range slices.Chunk(args, 2) {
		at := slices.IndexFunc(params, func(p Param) bool { return "--"+p.Flag == pair[0] })
		if at < 0 || len(pair) < 2 {
			return fmt.Errorf("%q is not a flag with a value", pair)
		}
		if err := params[at].Parse(s, pair[1]); err != nil {
			return fmt.Errorf("%s: %w", pair[0], err)
		}
	}
	return nil
}

// Args returns the flags that turn the defaults into s.
func Args(params []Param, s, defaults Settings) []string {
	var args []string
	for _, p := range params {
		if arg := p.Arg(&s); arg != p.Arg(&defaults) {
			args = append(args, "--"+p.Flag, arg)
		}
	}
	return args
}

// Type sets a value that was typed on screen, where a bare number is in the unit shown.
func (p Param) Type(s *Settings, c Context, text string) error {
	text = strings.TrimSpace(text)
	if _, err := strconv.ParseFloat(text, 64); err == nil && p.Unit != nil {
		text += p.Unit(s, c)
	}
	return p.Parse(s, text)
}

// Amount reads a length, a time or a plain number with any unit, in µm, s or the file's own units.
func Amount(text string) (float64, error) {
	for _, d := range []dimension{length, duration} {
		if v, _, err := d.amount(text); err == nil {
			return v, nil
		}
	}
	v, _, err := plain.amount(text)
	return v, err
}

// dimension is what a number measures.
type dimension int

const (
	plain dimension = iota
	whole
	length
	duration
)

// amount reads a number with an optional unit. native means pixels or frames.
func (d dimension) amount(text string) (v float64, native bool, err error) {
	text = strings.TrimSpace(text)
	digits := strings.TrimRightFunc(text, func(r rune) bool { return r < '0' || r > '9' })
	name := strings.TrimSpace(strings.TrimPrefix(text[len(digits):], "."))
	size, unit, known := 1.0, "", name == ""
	switch {
	case d == length && name == model.Arbitrary:
		unit, known = model.Pixel, true
	case d == length && !known:
		size, unit, known = model.LengthUnit(name)
	case d == duration && !known:
		size, unit, known = model.TimeUnit(name)
	case d == plain && name == "%":
		size, known = 0.01, true
	}
	v, err = strconv.ParseFloat(digits, 64)
	if err != nil || !known || !show.Defined(v) || d == whole && v != math.Trunc(v) {
		expected := [...]string{
			"a number", "a whole number", "a length such as 160nm or 0.16um", "a time such as 25ms or 0.025s",
		}
		return 0, false, errors.New("expected " + expected[d])
	}
	return tidy(v * size), unit == model.Pixel || unit == model.Frame, nil
}

// tidy drops the dust that a change of unit leaves, so that 25ms equals 0.025.
func tidy(v float64) float64 { return show.Round(v, 14) }

func (d dimension) unit(v float64) show.Unit {
	metric := model.Units{Length: model.Micrometre, Time: model.Second}
	switch d {
	case length:
		return show.Length(metric, v)
	case duration:
		return show.Time(metric, v)
	}
	return show.Unit{Factor: 1}
}

func (d dimension) show(v float64) string {
	u := d.unit(v)
	return strings.TrimSpace(show.Short(tidy(v*u.Factor)) + " " + u.Name)
}

func (d dimension) arg(v float64) string {
	u := d.unit(v)
	return strconv.FormatFloat(tidy(v*u.Factor), 'f', -1, 64) + show.ASCII(u.Name)
}

// nextRound moves v along the round numbers 1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10.
func nextRound(v float64, notches int) float64 {
	decade := math.Pow10(int(math.Floor(math.Log10(v))) - 2)
	var rungs []float64
	for range 5 {
		for _, r := range [...]float64{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8} {
			rungs = append(rungs, tidy(r*decade))
		}
		decade *= 10
	}
	at, onRung := slices.BinarySearch(rungs, tidy(v))
	if !onRung && notches > 0 {
		at--
	}
	return rungs[min(max(at+notches, 0), len(rungs)-1)]
}

// number declares a numeric parameter.
type number struct {
	name, flag, help string
	dimension        dimension
	suffix           string // a fixed unit, shown after the number
	get              func(s *Settings) float64
	set              func(s *Settings, v float64)
	lo, hi           float64
	// floor is the least value above zero that steps visit, if lo is zero.
	floor float64
	// unset is the word for a zero that means "not given", and current the value that is then in force.
	unset   string
	current func(c Context) float64
	// capped means that a step past the current value unsets it.
	capped bool
}

func float(n number, field func(s *Settings) *float64) Param {
	n.get, n.set = func(s *Settings) float64 { return *field(s) }, func(s *Settings, v float64) { *field(s) = v }
	return n.param()
}

func integer(n number, field func(s *Settings) *int) Param {
	n.dimension = whole
	n.get, n.set = func(s *Settings) float64 {
		return float64(*field(s))
	}, func(s *Settings, v float64) {
		*field(s) = int(v)
	}
	return n.param()
}

func (n number) param() Param {
	return Param{
		Name: n.name, Flag: n.flag, Help: n.help, Parse: n.parse, Step: n.step,
		Show: func(s *Settings, _ Context) string {
			if n.get(s) == 0 && n.unset != "" {
				return n.unset
			}
			return n.dimension.show(n.get(s)) + n.suffix
		},
		Arg: func(s *Settings) string {
			if n.get(s) == 0 && n.unset != "" {
				return ""
			}
			return n.dimension.arg(n.get(s))
		},
		Unit: func(s *Settings, _ Context) string { return n.dimension.unit(n.get(s)).Name },
	}
}

func (n number) parse(s *Settings, text string) error {
	if n.unset != "" && text == n.unset {
		n.set(s, 0)
		return nil
	}
	v, native, err := n.dimension.amount(text)
	switch {
	case err != nil:
		return err
	case native:
		return errors.New("give it in metric units")
	case v < n.lo || v > n.hi:
		return fmt.Errorf("it must lie between %s and %s", n.dimension.show(n.lo), n.dimension.show(n.hi))
	}
	n.set(s, v)
	return nil
}

func (n number) step(s *Settings, c Context, notches int) {
	v := n.get(s)
	if v == 0 && n.current != nil {
		v = n.current(c)
	}
	next := 0.0
	if v > 0 {
		next = nextRound(v, notches)
	} else if notches > 0 {
		next = nextRound(cmp.Or(n.floor, n.lo), notches-1)
	}
	if n.dimension == whole {
		next = math.Round(next)
		if v < 10 {
			next = v + float64(notches)
		}
	}
	if next < n.floor {
		next = 0
	}
	next = min(max(next, n.lo), n.hi)
	if n.capped && next >= n.current(c) {
		next = 0
	}
	n.set(s, next)
}

// choice declares a parameter that is one of some words.
func choice(name, flag, help string, words []string, get func(s *Settings) int, set func(s *Settings, i int)) Param {
	word := func(s *Settings) string { return words[get(s)] }
	return Param{
		Name: name, Flag: flag, Help: help, Choices: words, Arg: word,
		Show: func(s *Settings, _ Context) string { return word(s) },
		Parse: func(s *Settings, text string) error {
			i := slices.Index(words, strings.ToLower(text))
			if i < 0 {
				return errors.New("expected one of " + strings.Join(words, ", "))
			}
			set(s, i)
			return nil
		},
		Step: func(s *Settings, _ Context, notches int) { set(s, cycle(get(s), notches, len(words))) },
	}
}

// cycle moves one place in the direction of notches, round a ring of n.
func cycle(at, notches, n int) int { return (at + cmp.Compare(notches, 0) + n) % n }
