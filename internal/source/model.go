package source

import (
	"sync"
	"sync/atomic"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
)

// modelCache keeps the last model of all of a source's tracks.
type modelCache struct {
	last   atomic.Pointer[fittedModel]
	making sync.Mutex
}

type fittedModel struct {
	settings param.Settings
	result   *population.Result
}

// Model returns the model of all the source's tracks under some settings, or nil if they cannot be pooled.
// It calls fit unless that is known.
//
// run is the runner that fit uses. Callers with none wait for each other. One with
// a runner never waits, nor is waited for, since the waiter may hold the core that it needs.
func (s Source) Model(
	settings param.Settings, run analysis.Runner, fit func() (*population.Result, error),
) (*population.Result, error) {
	settings.Calibration, settings.Simulated = s.Calibration, s.Simulated
	c := &s.cache.model
	if run == nil {
		c.making.Lock()
		defer c.making.Unlock()
	}
	if last := c.last.Load(); last != nil && last.settings == settings {
		return last.result, nil
	}
	result, err := fit()
	if err == nil {
		c.last.Store(&fittedModel{settings, result})
	}
	return result, err
}
