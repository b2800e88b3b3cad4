package ui

import (
	"context"
	"math/rand/v2"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/support/show"
)

// shell is what any component may ask of the screen around it: to say or ask
// something, to cover the views, to go to one, or to run work in the background.
type shell struct {
	ctx   context.Context
	cfg   Config
	theme theme

	current, home view
	// cameFrom, unless nil, goes back to the page that opened the track.
	cameFrom func()
	overlay  overlay
	prompt   *prompt
	guide    guide
	status   string // said until the next key
	mouse    bool
	quitting bool
	random   *rand.Rand
	playTime time.Duration

	saver job
	// waiting, unless nil, is tried after each message until it reports that it is done.
	waiting  func() bool
	commands []tea.Cmd
}

// overlay covers the views until it is closed.
type overlay interface{ screen() screen }

// guide leads the user through the views, as a lesson does.
type guide interface {
	// shown reports whether its banner and keys belong on the current view.
	shown() bool
	banner(width int) []string
	actions() []action
	// press runs the action of a key, or holds it back.
	press(key string, do func())
	leave()
}

func newShell(ctx context.Context, cfg Config) *shell {
	random := rand.New(rand.NewPCG(rand.Uint64(), rand.Uint64()))
	return &shell{
		ctx: ctx, cfg: cfg, theme: newTheme(cfg.Terminal), mouse: !cfg.NoMouse, random: random, playTime: playTime,
	}
}

// goBack leaves a view for the Track view, and that for the page which opened its track.
func (sh *shell) goBack() {
	if back := sh.cameFrom; back != nil && sh.current == sh.home {
		sh.cameFrom = nil
		back()
	} else {
		sh.current = sh.home
	}
}

// pagedView is a view that can show a page in place of itself, and forgets that when it is left.
type pagedView interface {
	// reopener returns what brings back the page that it shows now.
	reopener() func()
}

// wayBack returns what brings back the current view, with its page.
func (sh *shell) wayBack() func() {
	from := sh.current
	if paged, ok := from.(pagedView); ok {
		return paged.reopener()
	}
	return func() { sh.current = from }
}

// drawSeed returns one that no other explorer is likely to draw, and that is short enough to note down.
func (sh *shell) drawSeed() uint64 { return 1 + sh.random.Uint64N(999_999) }

// run hands a command to Bubble Tea, once the current message is dealt with.
func (sh *shell) run(cmd tea.Cmd) { sh.commands = append(sh.commands, cmd) }

// start runs work in the job's slot. See [job.start].
func (sh *shell) start(j *job, work func(ctx context.Context) (apply func())) {
	sh.run(j.start(sh.ctx, work))
}

// tick has the screen drawn again and again while something is busy, and never when it is not.
func (sh *shell) tick(clock *job, busy bool) {
	if !busy {
		clock.stop()
	} else if !clock.running() {
		sh.run(clock.wait(sh.ctx, livePace))
	}
}

func (sh *shell) takeCommands() tea.Cmd {
	if sh.waiting != nil && sh.waiting() {
		sh.waiting = nil
	}
	cmd := tea.Batch(sh.commands...)
	sh.commands = nil
	return cmd
}

func (sh *shell) saving() bool { return sh.saver.running() || sh.waiting != nil }

// interrupt clears what was said, and calls off what was waiting, since the user has moved on.
func (sh *shell) interrupt() {
	sh.status = ""
	if sh.waiting != nil {
		sh.waiting, sh.status = nil, "Called off: the numbers were not in yet."
	}
}

func (sh *shell) complain(err error) {
	if err != nil {
		sh.status = show.Sentence(err)
	}
}

func (sh *shell) toggleMouse() {
	sh.mouse = !sh.mouse
	sh.status = "The mouse selects text now. M gives it back to corral."
	if sh.mouse {
		sh.status = "The mouse clicks and scrolls."
	}
}
