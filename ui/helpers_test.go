package ui

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/ansi"

	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

// driver plays Bubble Tea's part: it runs an app's commands and hands back their messages.
type driver struct {
	testing.TB
	*app
	messages chan tea.Msg
	pending  int
	// others are the messages that were meant for Bubble Tea itself.
	others []tea.Msg
}

// start opens the explorer, and closes the form that asks for a calibration.
func start(t testing.TB, cfg Config) *driver {
	d := startAsking(t, cfg)
	if form, asking := d.overlay.(*calibrationForm); asking {
		d.overlay = nil
		d.send(Notice(form.status))
		d.settle()
	}
	return d
}

func startAsking(t testing.TB, cfg Config) *driver {
	d := &driver{TB: t, app: newApp(t.Context(), cfg), messages: make(chan tea.Msg)}
	d.random, d.playTime = rand.New(rand.NewPCG(1, 1)), 0
	d.launch(d.Init())
	d.send(tea.WindowSizeMsg{Width: 80, Height: 24})
	d.settle()
	return d
}

func (d *driver) launch(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	d.pending++
	go func() {
		select {
		case d.messages <- cmd():
		case <-d.ctx.Done():
		}
	}()
}

func (d *driver) send(msg tea.Msg) {
	_, cmd := d.Update(msg)
	d.launch(cmd)
}

// step delivers one message.
func (d *driver) step() {
	d.pending--
	switch msg := (<-d.messages).(type) {
	case tea.BatchMsg:
		for _, cmd := range msg {
			d.launch(cmd)
		}
	case outcome:
		d.send(msg)
	default:
		d.others = append(d.others, msg)
	}
}

// settle runs until nothing is being computed. It would never end if an idle screen kept a timer.
func (d *driver) settle() {
	for d.pending > 0 {
		d.step()
	}
}

func keyPress(name string) tea.KeyPressMsg {
	codes := map[string]rune{
		"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "home": tea.KeyHome,
		"end": tea.KeyEnd, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "tab": tea.KeyTab, "space": tea.KeySpace,
		"pgdown": tea.KeyPgDown, "backspace": tea.KeyBackspace,
	}
	if name, shifted := strings.CutPrefix(name, "shift+"); shifted {
		return tea.KeyPressMsg{Code: codes[name], Mod: tea.ModShift}
	}
	if code, ok := codes[name]; ok {
		return tea.KeyPressMsg{Code: code}
	}
	code, _ := utf8.DecodeRuneInString(name)
	return tea.KeyPressMsg{Code: code, Text: name}
}

// keys presses keys that are apart by spaces, and waits for the screen after each.
func (d *driver) keys(names string) *driver {
	for name := range strings.FieldsSeq(names) {
		d.View() // as Bubble Tea draws between keys
		d.send(keyPress(name))
		d.settle()
	}
	return d
}

// reply replaces the text of the open prompt, and presses enter.
func (d *driver) reply(text string) *driver {
	d.send(tea.KeyPressMsg{Code: 'u', Mod: tea.ModCtrl})
	d.send(tea.PasteMsg{Content: text})
	return d.keys("enter")
}

// find runs the first row that the palette finds for some words.
func (d *driver) find(words string) *driver { return d.keys(":").reply(words) }

// set types a value into the Track view's parameter with the name.
func (d *driver) set(name, value string) *driver {
	d.opened.trackControls().choose(name)
	return d.keys("enter").reply(value)
}

func (d *driver) lab() *labView { return d.views[3].(*labView) }

// point sends a mouse message at the first place where the screen has the text.
func (d *driver) point(text string, message func(tea.Mouse) tea.Msg) *driver {
	d.Helper()
	for y, line := range strings.Split(d.text(), "\n") {
		if before, _, found := strings.Cut(line, text); found {
			d.send(message(tea.Mouse{X: ansi.StringWidth(before), Y: y}))
			d.settle()
			return d
		}
	}
	return d.see(text)
}

func (d *driver) click(text string) *driver {
	d.Helper()
	return d.point(text, func(m tea.Mouse) tea.Msg { m.Button = tea.MouseLeft; return tea.MouseClickMsg(m) })
}

func (d *driver) miss(phrase string) *driver {
	d.Helper()
	if strings.Contains(d.prose(), phrase) {
		d.Fatalf("%q is on the screen:\n%s", phrase, d.text())
	}
	return d
}

// sample opens the sample whose name starts so.
func (d *driver) sample(prefix string) *driver {
	d.files.goTo(address{
		source: slices.IndexFunc(d.files.sources,
			func(s source.Source) bool { return strings.HasPrefix(s.Name, prefix) }),
	})
	return d.keys("1")
}

// bareFile writes a track in pixels of 160 nm and frames, with no units.
func bareFile(t testing.TB, name string, sim model.Simulation) string {
	track, content := sim.Track(0), "frame,x,y\n"
	for i, x := range track.Pos[model.X] {
		content += fmt.Sprintf("%d,%g,%g\n", i, x/0.16, track.Pos[model.Y][i]/0.16)
	}
	return writeFile(t, name, content)
}

func (d *driver) text() string { return ansi.Strip(d.View().Content) }

// prose is the screen as one line, with the frames gone, so that wrapped sentences can be found.
func (d *driver) prose() string {
	return strings.Join(strings.Fields(strings.ReplaceAll(d.text(), "│", " ")), " ")
}

func (d *driver) see(phrases ...string) *driver {
	d.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(d.prose(), phrase) {
			d.Fatalf("%q is not on the screen:\n%s", phrase, d.text())
		}
	}
	return d
}

// row returns the numbers in the last table row that starts with the label. A dash counts as zero.
func (d *driver) row(label string) (numbers []float64) {
	d.Helper()
	found := regexp.MustCompile(`│ ?`+regexp.QuoteMeta(label)+` +([-+(\d–][^│]*)│`).FindAllStringSubmatch(d.text(), -1)
	if found == nil {
		d.Fatalf("no row %q:\n%s", label, d.text())
	}
	for cell := range strings.FieldsSeq(found[len(found)-1][1]) {
		v, _ := strconv.ParseFloat(strings.Trim(cell, "%()"), 64)
		numbers = append(numbers, v)
	}
	return numbers
}

func writeFile(t testing.TB, name, content string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func simulatedFile(t testing.TB, sim model.Simulation, tracks int) string {
	var all []model.Track
	for i := range tracks {
		all = append(all, sim.Track(i))
	}
	return trackFile(t, all...)
}

func trackFile(t testing.TB, tracks ...model.Track) string {
	var out bytes.Buffer
	if err := trackfile.Write(&out, slices.Values(tracks)); err != nil {
		t.Fatal(err)
	}
	return writeFile(t, "cell.csv", out.String())
}

func columns(t testing.TB, text string) (c trackfile.Columns) {
	if text == "" {
		return c
	}
	c, err := trackfile.ParseColumns(text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// plain joins lines, and takes their styles off.
func plain(lines []string) string { return ansi.Strip(strings.Join(lines, "\n")) }
