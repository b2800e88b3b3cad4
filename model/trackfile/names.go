package trackfile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/corral/corral/model"
)

// aliases lists the names of each role as [splitName] leaves them, the most certain first.
var aliases = [roleCount][]string{
	roleX: append(axisNames("x"), "position", "coordinate"),
	roleY: axisNames("y"),
	roleZ: axisNames("z"),
	roleFrame: strings.Fields(`frame frames framenumber frameno framenr framenum frameindex frameidx frameix frameid
		timeindex timepoint slicen sliceno slice plane imagenumber firstframe`),
	roleTime: strings.Fields("positiont birth t time tim timestamp times datetime elapsedtime"),
	roleTrack: strings.Fields(`trackid track trajectory trajectoryid particle particleid trajidx trajid traj tid
		trackn trackno tracknr tracknum tracknumber trackindex trackidx trajectorynumber trajectoryindex
		particlenumber tracks molecule moleculeid trace traceid trackname`),
	roleCluster: {"cid"},
	roleUnit:    {"unit", "units"},
}

// weakTrackNames name the track in some tables, and something else in others. The values decide.
var weakTrackNames = []string{"id", "label", "parent", "group"}

// trackWord matches other names that may be the track's, such as "ntrack" or "cell_id".
var trackWord = regexp.MustCompile(`^(n|no|nr|num|id|the|my)?` +
	`(track|traj|trajectory|particle|molecule|object|cell|bead)(s|id|no|nr|num|number|idx|index|label|name)?$`)

// trackingLabel matches CellProfiler's name for the track, which ends in the tracking distance.
var trackingLabel = regexp.MustCompile(`^trackobjectslabel\d*$`)

// indexNames stand over a first column that counts rows or frames.
var indexNames = []string{"", "coords", "index", "unnamed0"}

// errorFamilies lists the names of the uncertainties of x, y and z that belong together, the most certain first.
var errorFamilies = [][3]string{
	{"xerr", "yerr", "zerr"}, {"errx", "erry", "errz"}, {"xerror", "yerror", "zerror"}, {"errorx", "errory", "errorz"},
	{"uncertaintyx", "uncertaintyy", "uncertaintyz"}, {"uncertaintyxy", "", "uncertaintyz"},
	{"uncertainty", "", "uncertaintyz"}, {"xuncertainty", "yuncertainty", "zuncertainty"}, {"lpx", "lpy", "lpz"},
	{"locprec", "", "locprecz"}, {"precisionx", "precisiony", "precisionz"}, {"xprecision", "yprecision", "zprecision"},
	{"precision", "", "precisionz"}, {"localizationprecision"}, {"epx", "epy", "epz"}, {"ep"},
	{"sigmax", "sigmay", "sigmaz"}, {"sigma"},
}

// mayBeWidth reports whether an uncertainty's name is also used for the width of the spot.
func mayBeWidth(name string) bool { return name == "sigma" || name == "sigmax" }

// spotNames come with a fit of each spot's shape, whose sigma is its width.
var spotNames = strings.Fields("intensity photons amplitude amp offset bkgstd bg background mass signal chi2")

// isInPixels reports whether an uncertainty is in pixels whatever the positions are in, as Picasso's and trackpy's are.
func isInPixels(name string) bool { return name == "lpx" || name == "ep" || name == "epx" }

func axisNames(axis string) []string {
	return strings.Fields(strings.ReplaceAll("position@ @ pos@ @pos @position @coord @coordinate centroid@ @centroid "+
		"center@ centre@ loc@ @loc location@ locationcenter@ areashapecenter@", "@", axis))
}

// splitUnit parts a column's name from its unit, as in "x [nm]", "X (µm)", "x_nm", "x in nm" or "t/s".
func splitUnit(cell string) (stem, unit string) {
	if open := strings.IndexAny(cell, "[("); open >= 0 {
		unit = strings.Trim(cell[open:], "[]() ")
		if end := strings.IndexAny(unit, "])"); end >= 0 {
			unit = unit[:end]
		}
		return cell[:open], strings.TrimPrefix(unit, "in ")
	}
	bare := strings.TrimRight(cell, ".")
	at := strings.LastIndexAny(bare, "_ /,.-")
	if at <= 0 || !isUnit(bare[at+1:]) {
		return cell, ""
	}
	// "first frame" is a name, but "t in frames" has a unit.
	stem = strings.TrimSuffix(cell[:at], " in")
	name := plainName(stem)
	if strings.HasPrefix(strings.ToLower(bare[at+1:]), "frame") && name != "t" && name != "time" {
		return cell, ""
	}
	return stem, bare[at+1:]
}

// splitName returns a column's name in lower-case letters and digits, and its unit.
func splitName(cell string) (name, unit string) {
	stem, unit := splitUnit(cell)
	if unit == "" {
		_, unit = splitUnit(copyNumber.ReplaceAllString(cell, ""))
	}
	return plainName(stem), unit
}

func plainName(s string) string {
	return strings.Map(func(r rune) rune {
		if r >= 'a' && r <= 'z' {
			return r
		}
		return keepDigit(r)
	}, strings.ToLower(s))
}

func isMicrometre(name string) bool {
	size, unit, _ := model.LengthUnit(name)
	return size == 1 && unit == model.Micrometre
}

func isUnit(name string) bool {
	_, _, length := model.LengthUnit(name)
	_, _, time := model.TimeUnit(name)
	return length || time
}

func isKnownName(name string) bool {
	return slices.ContainsFunc(aliases[:], func(names []string) bool { return slices.Contains(names, name) })
}

func isClockName(name string) bool {
	return slices.Contains(aliases[roleFrame], name) || slices.Contains(aliases[roleTime], name)
}
