package analysis

import (
	"bytes"
	"fmt"
	"os"
	"testing"

	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
)

func eachCase(b *testing.B, sizes []int, run func(b *testing.B, d *Data)) {
	for _, gaps := range []float64{0, 0.1} {
		for _, n := range sizes {
			b.Run(fmt.Sprintf("gaps=%v/n=%d", gaps, n), func(b *testing.B) {
				s := model.Simulation{L: 0.4, D: 0.2, Noise: 0.025, Dt: 0.025, Gaps: gaps, N: n, Seed: 1}
				tracks := make([]model.Track, max(3, 20_000/n))
				for i := range tracks {
					tracks[i] = s.Track(i)
				}
				b.ReportAllocs()
				for i := 0; b.Loop(); i++ {
					run(b, mustPrepare(b, model.X, Options{}, tracks[i%len(tracks)]))
				}
			})
		}
	}
}

func BenchmarkFit(b *testing.B) {
	eachCase(b, []int{400, 10_000, 100_000, 1_000_000}, func(b *testing.B, d *Data) { mustFit(b, d) })
}

func BenchmarkAnalyze(b *testing.B) {
	eachCase(b, []int{400, 10_000, 100_000}, func(b *testing.B, d *Data) {
		if _, err := d.Analyze(b.Context()); err != nil {
			b.Fatal(err)
		}
	})
}

// BenchmarkPeers is our side of scripts/peers.sh.
func BenchmarkPeers(b *testing.B) {
	content, err := os.ReadFile(os.Getenv("CORRAL_PEER_TRACKS"))
	if err != nil {
		b.Skip("run scripts/peers.sh")
	}
	file, err := trackfile.Read("peers", bytes.NewReader(content), trackfile.Options{})
	if err != nil {
		b.Fatal(err)
	}
	each := func(name string, run func(d *Data)) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				run(mustPrepare(b, model.X, Options{}, file.Track(i%file.Len())))
			}
		})
	}
	each("gonum_Nelder-Mead", func(d *Data) { d.NelderMead() })
	each("raw_and_corrected", func(d *Data) { d.Fit(b.Context()) })
	each("full_analysis", func(d *Data) { d.Analyze(b.Context()) })
}
