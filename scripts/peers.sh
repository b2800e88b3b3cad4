#!/bin/sh
# Times corral, R's arima and statsmodels' SARIMAX on the same simulated tracks
# of 400 points, on one core, and corral's other commands in R's fits from the same run.
# It installs the peers from Debian if they are missing.
set -eu
cd "$(dirname "$0")/.."
tracks=2000

if ! command -v Rscript >/dev/null || ! /usr/bin/python3 -c 'import statsmodels' 2>/dev/null; then
	as_root=$([ "$(id -u)" = 0 ] || echo sudo)
	$as_root apt-get update -qq
	$as_root apt-get install -qq -y --no-install-recommends r-base-core python3-statsmodels
fi

dir=$(mktemp -d)
trap 'rm -r "$dir"' EXIT
go build -o "$dir/corral" .
go test -c -o "$dir/analysis.test" ./analysis
export CORRAL_PEER_TRACKS="$dir/tracks.csv" GOMAXPROCS=1 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
"$dir/corral" simulate --n 400 --noise 25nm --dims 1 --tracks $tracks >"$CORRAL_PEER_TRACKS"
"$dir/corral" simulate --n 444 --gaps 0.1 --noise 25nm --dims 1 --tracks $tracks >"$dir/gaps.csv"
"$dir/corral" simulate --n 200 --model transient --L 250nm --noise 25nm --tracks 300 >"$dir/stretches.csv"
"$dir/corral" simulate --n 15 --L 300nm --noise 25nm --free-share 0.7 --tracks 1000 >"$dir/mixture.csv"

# Each of these prints a name and the microseconds for one track, or for one file of populations.
r() {
	Rscript - <<-'END'
		points <- read.csv(Sys.getenv("CORRAL_PEER_TRACKS"))
		tracks <- lapply(split(points[[4]], points$track), function(y) y - mean(y))
		took <- system.time(for (y in tracks) suppressWarnings(arima(y, order = c(1, 0, 1), include.mean = FALSE, method = "ML")))
		cat("R_arima", 1e6 * took[["elapsed"]] / length(tracks), "\n")
	END
}

statsmodels() {
	/usr/bin/python3 -W ignore - <<-'END'
		import os, time, numpy
		from statsmodels.tsa.statespace.sarimax import SARIMAX
		tracks = numpy.loadtxt(os.environ["CORRAL_PEER_TRACKS"], delimiter=",", skiprows=1)[:, 3].reshape(-1, 400)[:100]
		start = time.perf_counter()
		for y in tracks: SARIMAX(y - y.mean(), order=(1, 0, 0), measurement_error=True).fit(disp=False, cov_type="none")
		print("statsmodels_SARIMAX", 1e6 * (time.perf_counter() - start) / len(tracks))
	END
}

library() {
	"$dir/analysis.test" -test.run '^$' -test.bench Peers -test.benchtime 3s | awk '/^BenchmarkPeers/ { print substr($1, 16), $3 / 1000 }'
}

# process NAME COUNT ARGUMENTS... runs corral, and divides its time by the count.
process() {
	name=$1 count=$2
	shift 2
	start=$(date +%s%N)
	"$dir/corral" "$@" --format csv >/dev/null 2>&1
	echo "$name $((($(date +%s%N) - start) / 1000 / count))"
}

processes() {
	process corral_fit_--quick $tracks fit --quick "$CORRAL_PEER_TRACKS"
	process corral_fit_--quick,_gaps $tracks fit --quick "$dir/gaps.csv"
	process corral_fit $tracks fit "$CORRAL_PEER_TRACKS"
	process corral_fit,_gaps $tracks fit "$dir/gaps.csv"
	process corral_segment,_200_points 300 segment "$dir/stretches.csv"
	process corral_segment_--quick,_200_points 300 segment --quick "$dir/stretches.csv"
	process corral_populations,_1000_tracks 1 populations "$dir/mixture.csv"
	if [ -n "${CORRAL_REAL_TRACKS:-}" ]; then
		process corral_populations,_CTCF 1 populations "$CORRAL_REAL_TRACKS/spoton__standard.csv" --unit um --exposure 1ms --depth 700nm
	fi
}

# The best of three rounds counts, since other work on a machine only ever adds time.
for _ in 1 2 3; do r; statsmodels; library; processes; done >"$dir/times"
awk '
	!($1 in best) { names[++n] = $1; best[$1] = $2 }
	$2 < best[$1] { best[$1] = $2 }
	END { for (i = 1; i <= n; i++) printf "%-34s %10.1f µs %9.3f of R\047s fits\n", names[i], best[names[i]], best[names[i]] / best["R_arima"] }
' "$dir/times" | tr _ ' '
