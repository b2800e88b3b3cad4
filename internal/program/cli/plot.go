package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/corral/corral/analysis"
	"github.com/corral/corral/internal/chart"
	"github.com/corral/corral/internal/output/figure"
	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/result/drawing"
	"github.com/corral/corral/internal/result/inspect"
	"github.com/corral/corral/internal/result/prose"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/internal/support/show"
	"github.com/corral/corral/internal/work"
)

// plotting holds the flags of corral plot.
type plotting struct {
	reading
	target figureFile
	// plot names one plot, or is empty for the page of four.
	plot string
}

// The names that --plot takes, for one track, for its checks, for all the tracks of a file, and for a cell.
const (
	trackPlots = "trajectory position msd msd-log covariance gain drift rolling"
	checkPlots = "profile spread innovations autocorrelation histogram"
	filePlots  = "L D"
	// mapPlots are in the order of the layers.
	mapPlots = "map density local-D"
)

func placeIn(names, name string) int { return slices.Index(strings.Fields(names), name) }

func (c *console) plotCommand() *cobra.Command {
	var p plotting
	cmd := &cobra.Command{
		Use:   "plot FILE -o FIGURE",
		Short: "Save a figure as SVG, PNG or PDF, or its numbers as CSV",
		Long: "Save a figure of one track: its trajectory, position, MSD and innovation covariance, with the " +
			"estimates.\nWithout --track it is the longest. --plot saves one plot by itself; map, density, local-D, L and D " +
			"show all the chosen tracks.\nThe axis is xy where the file has y, as in the explorer. A name that ends in .csv " +
			"gives the numbers.",
		Example: `  corral plot spots.csv --track 17 -o track17.pdf
  corral plot spots.csv --plot msd-log -o msd.svg
  corral plot spots.csv --plot map --frames 1000: -o map.png
  corral plot spots.csv --plot L -o corrals.pdf
  corral plot spots.csv --plot msd -o msd.csv`,
		Args: arguments(cobra.ExactArgs(1)),
		RunE: func(cmd *cobra.Command, paths []string) error {
			ctx := cmd.Context()
			switch err := p.target.check(&p.reading, paths); {
			case p.target.name == "":
				return wrongCall("name the figure, as in -o track.png")
			case err != nil:
				return err
			case source.Opener{}.IsDir(paths[0]):
				return wrongCall("%s is a folder; name one file", paths[0])
			}
			b, err := p.readOne(ctx, c, source.Opener{Stdin: c.stdin, Options: p.options}, paths[0])
			if err != nil {
				return err
			}
			return p.save(ctx, c, b)
		},
	}
	p.target.addFlags(cmd)
	p.addPlotFlag(cmd)
	p.addFlags(cmd)
	return cmd
}

// readOne returns the chosen tracks of a file, or says why there are none.
func (p *plotting) readOne(ctx context.Context, c *console, opener source.Opener, path string) (batch, error) {
	c.begin(&p.reading, []string{path})
	b, err := c.read(ctx, &p.reading, opener, path)
	if err = cmp.Or(err, p.unknownNames(ctx, nil)); err == nil && len(b.Chosen) == 0 {
		err = p.nothingChosen(path, b.empty != nil)
	}
	return b, err
}

// addPlotFlag adds that, and those of the model that a map and the segments are by.
func (p *plotting) addPlotFlag(cmd *cobra.Command) {
	addParams(cmd, param.ForFile(), &p.settings)
	names := strings.Fields(trackPlots + " " + checkPlots + " " + mapPlots + " " + filePlots)
	addFlag(cmd, "plot", "One plot by itself: "+strings.Join(names, ", ")+".",
		value{kind: "name", set: func(text string) error {
			at := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, text) })
			if at < 0 {
				return errors.New("expected one of " + strings.Join(names, ", "))
			}
			p.plot = names[at]
			return nil
		}}, names...)
}

func (p *plotting) save(ctx context.Context, c *console, b batch) error {
	drawn, err := p.draw(ctx, b, work.Pool{}.Each)
	if err == nil {
		err = p.target.save(drawn)
	}
	if err == nil {
		c.say(fmt.Sprintf("saved %s as %s", drawn.Title, p.target.name))
	}
	return err
}

func (p *plotting) draw(ctx context.Context, b batch, run analysis.Runner) (figure.Figure, error) {
	if layer := placeIn(mapPlots, p.plot); layer >= 0 {
		return p.ofCells(ctx, b, drawing.Layer(layer), run)
	}
	if placeIn(filePlots, p.plot) >= 0 {
		return p.ofFile(ctx, b, run)
	}
	return p.ofTrack(ctx, b, run)
}

func (p *plotting) ofTrack(ctx context.Context, b batch, run analysis.Runner) (drawn figure.Figure, err error) {
	in, found, err := inspect.Work{Run: run}.Examine(ctx, b.Source, b.Longest(b.Chosen),
		p.settings.AxisAmong(b.axes), p.settings)
	if err != nil {
		return drawn, err
	}
	charts := drawing.NewSketch(in).WithOutliers().Charts(found)
	drawn = figure.OfTrack(in, found, charts)
	var one chart.Chart
	switch at := placeIn(checkPlots, p.plot); {
	case p.plot == "":
		return drawn, nil
	case p.plot == "rolling":
		one, err = drawing.Rolling(ctx, in)
	case at < 0:
		all := []chart.Chart{
			charts.Trajectory, charts.Position, charts.MSD, charts.MSD.Logarithmic(), drawing.Covariance(in),
			charts.Gain, charts.Drift,
		}
		one = all[placeIn(trackPlots, p.plot)]
	case found.Full == nil:
		one.Empty = prose.Refusal(in)
	default:
		var checks drawing.CheckCharts
		checks, err = drawing.Checks(ctx, in, found.Full)
		one = checks[at]
	}
	if err != nil {
		return drawn, err
	}
	return drawn.Alone(one)
}

func (p *plotting) ofFile(ctx context.Context, b batch, run analysis.Runner) (figure.Figure, error) {
	axis := p.settings.AxisAmong(b.axes)
	rows := make([]*record.Row, len(b.Chosen))
	err := run.Run(ctx, len(rows), func(i int) {
		row, _ := record.Examine(ctx, b.Source, b.Chosen[i], axis, p.settings, false) // Run reports a cancellation
		rows[i] = &row
	})
	if err != nil {
		return figure.Figure{}, err
	}
	overview := drawing.NewOverview(record.Marks(rows))
	drawn := figure.OfOverview(b.Name, rows[0], analysis.Census{}, overview.L, overview.D)
	return drawn.Alone(drawn.Charts[placeIn(filePlots, p.plot)])
}

// mostMaps bounds the cells of one figure.
const mostMaps = 30

// ofCells draws a map of each cell and condition of a file.
func (p *plotting) ofCells(
	ctx context.Context, b batch, layer drawing.Layer, run analysis.Runner,
) (drawn figure.Figure, err error) {
	cells := b.Split(true)
	if len(cells) > mostMaps {
		return drawn, fmt.Errorf("%s has %d cells, and a figure holds %d maps; choose some with --exclude or --track",
			b.Name, len(cells), mostMaps)
	}
	var maps []chart.Chart
	for _, cell := range cells {
		var labelling *inspect.Labelling
		found, err := inspect.Work{Run: run, Check: len(cells) == 1}.Answer(ctx, cell.All(), p.settings.AxisAmong(b.axes), p.settings)
		if err == nil {
			labelling = found.Labelling()
		} else if ctx.Err() != nil || layer != drawing.DensityLayer && len(cells) == 1 {
			return drawn, err
		}
		drawn = figure.OfMaps(inspect.NewField(cell, labelling), found, layer)
		maps = append(maps, drawn.Charts[0])
		if len(cells) > 1 {
			maps[len(maps)-1].Title = source.ShortNames([]string{cell.Label()})[0]
		}
	}
	if drawn, err = drawn.Alone(maps[0]); len(cells) > 1 {
		drawn.Title, drawn.Charts = show.Clean(filepath.Base(b.Name)), maps
		drawn.Origin.Stated = source.Parts{b.Part}.Stated()
	}
	return drawn, err
}
