package ui

import (
	"path/filepath"
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"

	"github.com/corral/corral/internal/support/show"
)

// prompt asks for a line of text at the foot of the screen.
type prompt struct {
	label, help string
	input       textinput.Model
	// accept acts on the answer. After an error the prompt stays, and shows it.
	accept func(text string) error
	// complete, unless nil, returns what the text could be continued to.
	complete func(text string) []string
}

func newInput(value string) textinput.Model {
	input := textinput.New()
	input.Prompt, input.CharLimit = "", 1000
	input.KeyMap.Paste.SetEnabled(false) // it would read the clipboard of the server
	input.SetStyles(textinput.Styles{})  // no colours, and no timer to blink
	input.SetValue(value)
	input.Focus()
	return input
}

func (sh *shell) ask(label, value, help string, accept func(text string) error) {
	sh.prompt = &prompt{label: label, help: help, input: newInput(value), accept: accept}
}

func isYes(answer string) bool {
	return strings.EqualFold(answer, "y") || strings.EqualFold(answer, "yes")
}

func (sh *shell) answer(msg tea.KeyPressMsg) {
	p := sh.prompt
	switch msg.String() {
	case "esc":
		sh.prompt = nil
	case "enter":
		sh.prompt = nil
		if err := p.accept(strings.TrimSpace(p.input.Value())); err != nil {
			sh.prompt, p.help = p, show.Sentence(err)+" esc cancels."
		}
	case "tab":
		if p.complete != nil {
			p.extend(p.complete(p.input.Value()))
		}
	default:
		p.edit(msg)
	}
}

// extend continues the text as far as all the candidates agree, and lists them.
func (p *prompt) extend(candidates []string) {
	if len(candidates) == 0 {
		p.help = "Nothing starts like that."
		return
	}
	common, names := []rune(candidates[0]), ""
	for _, c := range candidates {
		for !strings.HasPrefix(c, string(common)) {
			common = common[:len(common)-1]
		}
		if len(names) < 300 {
			names += show.Clean(filepath.Base(c)) + "  "
		}
	}
	p.input.SetValue(string(common))
	p.input.CursorEnd()
	p.help = names
}

func (p *prompt) edit(msg tea.Msg) { p.input, _ = p.input.Update(msg) }

// inputLine draws a label and what is being typed after it.
func inputLine(th theme, label string, input textinput.Model, width int) string {
	label = th.Spell(" " + label + " ")
	input.SetWidth(max(width-lipgloss.Width(label)-2, 1))
	input.SetCursor(input.Position()) // scrolls the text to the new width
	return th.bold(label) + input.View()
}
