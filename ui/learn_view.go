package ui

import (
	"fmt"
	"slices"
	"strings"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
)

// learnView lists the lessons, and is the guide while one runs. A lesson sets up the Track view or the Lab.
type learnView struct {
	w        *workspace
	track    *trackView
	lab      *labView
	list     list
	finished map[int]bool
	active   *activeLesson
	// begun means that some lesson has been started.
	begun bool
	// practice, unless nil, is shown in place of the list.
	practice *practice
}

// activeLesson is a lesson in progress.
type activeLesson struct {
	lesson
	number int
	view   view
	// before and after are the facts on each side of the key, once they are in.
	before, after *facts
	pressed       bool
	// draws holds the result after each press of the key.
	draws []*analysis.Result
	// scenes are the settings that the lesson's words are true of, before and after the key.
	scenes [2]staging
	// restore brings back the user's own work.
	restore func()
}

// staging is what a lesson's numbers depend on.
type staging struct {
	request
	experiment
	part int
	// onPlace means that one is shown, and place is its index.
	onPlace bool
	place   int
}

func newLearnView(w *workspace, track *trackView, lab *labView) *learnView {
	return &learnView{w: w, track: track, lab: lab, finished: map[int]bool{}}
}

func (v *learnView) name() string { return "Learn" }

func (v *learnView) purpose() string { return "lessons for a class" }

// enter starts the first lesson for someone who has seen none. Anyone else gets the list.
func (v *learnView) enter() {
	if !v.begun {
		v.start(0)
	}
}

func (v *learnView) everywhere() []action {
	return []action{rare("start the practice: guess the motion of a hidden track", func() { v.start(len(lessons())) }).
		about("practise quiz exercise")}
}

func (v *learnView) pages() []keyGroup {
	return []keyGroup{{"Learn view", v.listScreen().actions, func() { v.w.current, v.practice = v, nil }},
		{"In a lesson", v.actions(), nil}}
}

func (v *learnView) screen() screen {
	if v.practice != nil {
		return v.practice.screen()
	}
	return v.listScreen()
}

func (v *learnView) listScreen() screen {
	all, start := lessons(), func() { v.start(v.list.cursor) }
	actions := append(listActions("choose", func(by int) { v.list.move(by, len(all)+1) }),
		on("enter", "start", "start the lesson", start),
		on("g", "glossary", "show the glossary", v.w.showGlossary),
	)
	const hint = "Your own files and settings are kept, and come back when you leave a lesson."
	return screen{actions: actions, hint: hint, draw: func(body size) block {
		th, labels := v.w.theme, make([]string, len(all))
		for i, l := range all {
			labels[i] = fmt.Sprintf("%2d. %s", i+1, l.title)
			if v.finished[i] {
				labels[i] += " ✓ done"
			}
		}
		labels = append(labels, "    Practice: guess the motion of a hidden track")
		preface := th.paragraphs(min(body.inner().width, 100),
			"Each lesson sets a scene, asks you to predict, names one key to press, and explains what you then see. "+
				"Each takes two or three minutes.", "")
		return v.list.menu(th, "Lessons", preface, labels, start, body)
	}}
}

func (v *learnView) actions() []action {
	var own []action
	if l := v.active; l != nil && l.act != nil && !l.pressed {
		own = append(own, on("enter", "", "make the lesson's change", func() { l.act(v) }))
	}
	return append(own,
		on("space", "next", "go on to the next lesson", func() { v.start(v.active.number + 1) }),
		on("backspace", "previous", "go back to the previous lesson", func() { v.start(max(v.active.number-1, 0)) }),
		on("esc", "list", "leave the lesson, for the list of them", func() { v.leave(); v.w.current = v }),
		on("r", "reset", "reset the lesson's scene", func() { v.start(v.active.number) }),
	)
}

func (v *learnView) shown() bool { return v.w.current != v }

func (v *learnView) start(number int) {
	v.leave()
	w, all := v.w, lessons()
	v.begun = true
	if number == len(all) {
		w.current, v.list.cursor, v.practice = v, number, newPractice(w, func() { v.practice = nil })
		return
	}
	files, tracks, cursor := w.files, w.catalog, w.opened.controlList
	look, setup := v.track.trackLook, v.lab.labSetup
	l := &activeLesson{lesson: all[number], number: number, view: v.track, restore: func() {
		w.files, w.opened.controlList, w.place.shown = files, cursor, false
		w.setCatalog(tracks)
		v.track.trackLook, v.lab.labSetup = look, setup
	}}
	sim, settings := param.PaperCase(), param.Settings{Axis: model.X, HasAxis: !l.bothAxes}
	l.stage(&sim.Sim)
	sim.Tracks = max(l.tracks, 1)
	w.setFiles(newOpenFiles([]source.Source{source.Simulation(fmt.Sprintf("lesson %d", number+1), sim)},
		settings, address{}))
	w.fitter.chosen, v.track.trackLook, v.lab.labSetup = 0, l.look, firstLabSetup()
	v.lab.settings.Sim, v.lab.adopted = sim.Sim, sim.Sim
	if l.prepare != nil {
		l.view = v.lab
		l.prepare(&v.lab.labSetup)
	}
	v.active, v.list.cursor, w.guide, w.current = l, number, v, l.view
	v.controls().choose(l.control)
	l.scenes[0] = v.staging()
}

func (v *learnView) controls() controls {
	if v.active.view == v.lab {
		return v.lab.controls()
	}
	return v.w.opened.trackControls()
}

func (v *learnView) leave() {
	if v.active != nil {
		v.active.restore()
	}
	v.active, v.w.guide = nil, nil
}

func (v *learnView) staging() staging {
	s := staging{request: v.w.files.request(), experiment: v.lab.experiment, part: v.w.fitter.chosen}
	if v.w.place.shown {
		s.onPlace, s.place = true, v.w.place.list.cursor
	}
	return s
}

// facts returns the numbers on screen, and whether they are all in.
func (v *learnView) facts() (f facts, ready bool) {
	f = facts{scene: v.w.fitter.scene, run: v.lab.run, single: v.lab.single.value}
	now, l := v.staging(), v.active
	ready = v.w.current == l.view && f.scene.request == now.request && f.scene.Chosen == now.part && f.scene.fresh &&
		f.scene.cut
	if place := v.w.place; place.shown {
		f.place, ready = place.visited.value, ready && place.ready()
	}
	if l.view == v.lab {
		ready = ready && v.lab.complete() &&
			(!v.lab.onTrack || v.lab.single.of(singleBasis{f.scene.in, now.experiment}))
	}
	return f, ready
}

// press runs the action of a key, and notes if it was the one that the lesson asks for.
func (v *learnView) press(key string, do func()) {
	l := v.active
	isAsked := v.w.current == l.view && slices.Contains(strings.Fields(l.keys), key)
	if isAsked && l.pressed && l.repeats && v.staging() == l.scenes[1] {
		if l.after != nil { // each draw is counted before the next is made
			do()
			l.scenes[1], l.after = v.staging(), nil
		}
		return
	}
	if !isAsked || l.pressed || v.staging() != l.scenes[0] {
		do()
		return
	}
	if l.before == nil {
		return // the scene is not set yet
	}
	chosen := v.controls().chosen().Name
	do()
	l.pressed, l.scenes[1] = l.control == "" || l.act != nil || chosen == l.control, v.staging()
}

// catchUp keeps the facts on each side of the lesson's key. Coming back to the list ends the lesson.
func (v *learnView) catchUp(visible bool) {
	if visible {
		v.leave()
	}
	if v.practice != nil && !v.practice.catchUp(visible) {
		v.practice = nil
	}
	l := v.active
	if l == nil {
		return
	}
	switch f, ready := v.facts(); {
	case !ready:
	case !l.pressed && v.staging() == l.scenes[0]:
		l.before = &f
	case l.pressed && v.staging() == l.scenes[1]:
		if l.after == nil {
			l.draws = append(l.draws, f.scene.Full)
		}
		f.draws = l.draws
		l.after, v.finished[l.number] = &f, true
	}
}

// bannerLines is the room for a lesson's words.
const bannerLines = 4

func (v *learnView) banner(width int) []string {
	l, th, now := v.active, v.w.theme, v.staging()
	var text string
	switch {
	case !l.pressed && now != l.scenes[0] || l.pressed && now != l.scenes[1]:
		text = "You have changed the scene, which is a good way to learn. Press r to reset it, or space for the " +
			"next lesson."
	case !l.pressed && l.before != nil:
		text = l.ask(*l.before) + " " + th.bold("Then press "+l.keyName+".")
	case l.pressed && l.after != nil:
		text = l.explain(*l.before, *l.after)
	default:
		text = "Computing…"
	}
	lines := th.paragraphs(min(width, 120), text)
	title := th.bold(fmt.Sprintf("Lesson %d of %d: %s", l.number+1, len(lessons()), l.title))
	return append([]string{th.rule(title, width)}, th.block(lines, size{width, max(len(lines), bannerLines)}).lines...)
}
