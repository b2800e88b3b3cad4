package ui

import (
	"context"
	"testing"
)

func TestALateResultIsDropped(t *testing.T) {
	var j job
	shown := ""
	result := func(name string) outcome {
		return j.start(t.Context(), func(context.Context) func() { return func() { shown += name } })().(outcome)
	}
	late, current := result("late"), result("current")
	late.deliver()
	current.deliver()
	current.deliver()
	if shown != "current" || j.running() {
		t.Errorf("delivered %q, running %v", shown, j.running())
	}
}
