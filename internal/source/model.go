package source

import (
	"sync"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/analysis/population"
	"github.com/corral/corral/internal/param"
)

// modelCache keeps the last model of each cell and condition that a source has been narrowed to.
type modelCache struct {
	last   sync.Map // from only to *fittedModel
	making sync.Mutex
}

type fittedModel struct {
	modelKey
	result *population.Result
}

// modelKey is all that a model depends on.
type modelKey struct {
	settings  param.Settings
	selection string
}

// Model returns the model of all the tracks that the source holds, under some settings, or nil if they cannot be
// pooled. It calls fit unless that is known.
//
// run is the runner that fit uses. Callers with none wait for each other. One with
// a runner never waits, nor is waited for, since the waiter may hold the core that it needs.
func (s Source) Model(
	settings param.Settings, run analysis.Runner, fit func() (*population.Result, error),
) (*population.Result, error) {
	settings.Calibration, settings.Simulated = s.Calibration, s.Simulated
	c, key := &s.cache.model, modelKey{settings, s.dataKey()}
	if run == nil {
		c.making.Lock()
		defer c.making.Unlock()
	}
	if last, known := c.last.Load(s.only); known && last.(*fittedModel).modelKey == key {
		return last.(*fittedModel).result, nil
	}
	result, err := fit()
	if err == nil {
		c.last.Store(s.only, &fittedModel{key, result})
	}
	return result, err
}

// dataKey tells apart the selections that leave the source different data.
func (s Source) dataKey() string {
	if s.scope == nil {
		return ""
	}
	return s.scope.key
}

// Identity is the same for two sources that hold the same points under the same calibration.
type Identity struct {
	source    Source
	selection string
}

// Identity returns that of the source. It does not change with what its selection says of other files.
func (s Source) Identity() Identity {
	key := s.dataKey()
	s.scope = nil
	return Identity{s, key}
}
