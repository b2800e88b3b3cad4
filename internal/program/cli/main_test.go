package cli

import (
	"runtime/debug"
	"testing"
)

// TestMain collects less often. These tests keep little, and would spend a tenth of their time on that.
func TestMain(m *testing.M) {
	debug.SetGCPercent(800)
	m.Run()
}
