package cli

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/corral/corral/internal/output/record"
	"github.com/corral/corral/internal/param"
	"github.com/corral/corral/internal/source"
	"github.com/corral/corral/model"
	"github.com/corral/corral/model/trackfile"
	"github.com/corral/corral/ui"
)

// value is a flag that is parsed by a function.
type value struct {
	kind, initial string
	set           func(string) error
}

func (v value) String() string     { return v.initial }
func (v value) Type() string       { return v.kind }
func (v value) Set(s string) error { return v.set(s) }

func addFlag(cmd *cobra.Command, name, help string, v value, choices ...string) {
	cmd.Flags().Var(v, name, help)
	// This fails only for a flag that is missing or registered twice.
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func addParams(cmd *cobra.Command, params []param.Param, s *param.Settings) {
	cmd.Flags().SortFlags = false
	for _, p := range params {
		addFlag(cmd, p.Flag, p.Help, value{"value", p.Arg(s), func(text string) error { return p.Parse(s, text) }},
			p.Choices...)
	}
}

func addFormat(cmd *cobra.Command, format *record.Format) {
	*format = record.Table
	choices := []string{string(record.Table), string(record.CSV), string(record.JSON)}
	addFlag(cmd, "format", "The form of the output: table, csv or json.",
		value{"name", string(*format), func(text string) error {
			*format = record.Format(text)
			if !slices.Contains(choices, text) {
				return errors.New("expected table, csv or json")
			}
			return nil
		}}, choices...)
}

func addLesson(cmd *cobra.Command, lesson *int) {
	addFlag(cmd, "lesson", fmt.Sprintf("Open on this lesson, from 1 to %d.", ui.Lessons()),
		value{kind: "number", set: func(text string) (err error) {
			if *lesson, err = strconv.Atoi(text); err != nil || *lesson < 1 || *lesson > ui.Lessons() {
				return fmt.Errorf("expected a number from 1 to %d", ui.Lessons())
			}
			return nil
		}})
}

// reading holds the flags of every command that reads files.
type reading struct {
	settings param.Settings
	options  trackfile.Options
	// selection has its files named in full once the paths are known.
	selection source.Selection
	checksums bool
	// output, unless empty, is a file that is being written, which a folder's files do not include.
	output string
	// unread gathers the errors of the files that could not be read.
	unread []error
	// known holds the names of the selection that something has been found to have.
	known map[string]bool
	// files are all that were named, with folders expanded.
	files []string
}

func (r *reading) addFlags(cmd *cobra.Command) {
	r.addSelection(cmd)
	r.addFileFlags(cmd)
	addParams(cmd, slices.Concat(param.ForFit(), param.ByHand()), &r.settings)
}

// addSelection adds the flags that choose a part of the data.
func (r *reading) addSelection(cmd *cobra.Command) {
	s := &r.selection
	cmd.Flags().StringArrayVar(&s.Tracks, "track", nil, "Only the track with this `ID`, or FILE:ID. It may be repeated.")
	addFlag(cmd, "region", "Only the whole tracks that start in this rectangle, in the unit of the results. "+
		"FILE: before it limits it to one file or cell. It may be repeated.",
		value{kind: "X0,Y0,X1,Y1", set: func(text string) error {
			region, err := source.ParseRegion(text)
			s.Regions = append(s.Regions, region)
			return err
		}})
	addFlag(cmd, "frames", "Only the points in these frames, with both ends. Either may be left out.",
		value{kind: "A:B", set: func(text string) (err error) {
			s.Frames, err = source.ParseFrames(text)
			return err
		}})
	cmd.Flags().StringArrayVar(&s.Exclude, "exclude", nil,
		"Leave out the file, cell or track with this `name`, or FILE:ID. It may be repeated.")
	cmd.Flags().StringVar(&r.options.By, "by", "", "Take each value of this `column`, such as a channel, as a condition.")
}

// addFileFlags adds those that say how files are read and calibrated.
func (r *reading) addFileFlags(cmd *cobra.Command) {
	addFlag(cmd, "columns", "What the columns hold, by name or number: x=1,y=2,frame=3,track=4; also z, t, sigma, cell.",
		value{kind: "list", set: func(text string) (err error) {
			r.options.Columns, err = trackfile.ParseColumns(text)
			return err
		}})
	cmd.Flags().StringVar(&r.options.Sheet, "sheet", r.options.Sheet, "The `name` of a workbook's sheet, or of a "+
		"MATLAB variable.")
	addParams(cmd, append([]param.Param{param.LengthUnit()}, param.ForCalibration()...), &r.settings)
	cmd.PreRunE = func(*cobra.Command, []string) error { return r.check() }
}

func (r *reading) addFilter(cmd *cobra.Command) {
	addFlag(cmd, "filter", "Only the tracks that pass: "+source.FilterHelp+".",
		value{kind: "words", set: func(text string) (err error) {
			r.selection.Filter, err = source.ParseFilter(text)
			return err
		}})
}

func (r *reading) check() error {
	s := r.settings
	if _, unit, _ := model.LengthUnit(s.Unit); unit == model.Micrometre && s.PixelSize > 0 {
		return wrongCall("--unit and --pixel-size both say how long the file's unit is; give one")
	}
	if s.Hand != (model.Params{}) && (s.Hand.Kappa == 0 || s.Hand.D == 0) {
		return wrongCall("a guess by hand needs both --hand-kappa and --hand-D")
	}
	return nil
}
