package ui

import (
	"fmt"
	"slices"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/corral/corral/internal/param"
)

// BenchmarkKey times from a key to the frame with raw and corrected refitted, for 10,000 points on xy at 120×40.
// The target is 16 ms at the 99th percentile.
func BenchmarkKey(b *testing.B) {
	for _, c := range []struct{ gaps, exposure float64 }{{0, 0}, {0, 0.025}, {0.1, 0}} {
		b.Run(fmt.Sprintf("gaps=%v/exposure=%v", c.gaps, c.exposure), func(b *testing.B) {
			sim := param.PaperCase().Sim
			sim.N, sim.Gaps, sim.Exposure = 20_000, c.gaps, c.exposure
			cfg := Config{Paths: []string{simulatedFile(b, sim, 1)}}
			cfg.Settings.Window.Points, cfg.Settings.Exposure = 10_000, c.exposure
			d := start(b, cfg)
			d.send(tea.WindowSizeMsg{Width: 120, Height: 40})
			d.opened.trackControls().choose("first frame")
			var waits []time.Duration
			for turn := 0; b.Loop(); turn++ {
				pressed := time.Now()
				d.send(keyPress([...]string{"right", "left"}[turn/20%2]))
				for d.View(); d.fitter.scene.request != d.files.request(); d.View() {
					d.step()
				}
				waits = append(waits, time.Since(pressed))
			}
			slices.Sort(waits)
			b.ReportMetric(float64(waits[len(waits)/2])/1e6, "ms-median")
			b.ReportMetric(float64(waits[(len(waits)-1)*99/100])/1e6, "ms-p99")
		})
	}
}
