#!/bin/sh
# Times corral, R's arima and statsmodels' SARIMAX on the same simulated tracks
# of 400 points, on one core, and corral's other commands in R's fits from the same run.
# The targets, in R's fits: the raw and corrected fit 0.033, fit --quick 0.067 (0.1 with gaps), fit 1.5, segment 5,
# CTCF 1000, and any command on 100,000 short tracks 4000, within 300 MB and 12 times the cost of 10,000.
# A receptor's cell 1200, MINFLUX 2500, 11 cells compared 8000, and a report of 300 small files 12 times that of 30.
# The real files are timed if CORRAL_REAL_TRACKS and CORRAL_EXPERIMENTS name their folders.
# It installs the peers from Debian if they are missing.
set -eu
cd "$(dirname "$0")/.."
tracks=2000

if ! command -v Rscript >/dev/null || [ ! -x /usr/bin/time ] || ! /usr/bin/python3 -c 'import statsmodels' 2>/dev/null; then
	as_root=$([ "$(id -u)" = 0 ] || echo sudo)
	$as_root apt-get update -qq
	$as_root apt-get install -qq -y --no-install-recommends r-base-core python3-statsmodels time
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

# short COUNT SEED writes so many tracks of two to five points, in equal numbers. Some are in corrals, and they start
# anywhere in a field of 20 µm and a movie of 10,000 frames.
short() {
	for n in 2 3 4 5; do
		"$dir/corral" simulate --n $n --L 200nm --noise 25nm --free-share 0.6 --tracks $(($1 / 4)) --seed "$2$n"
	done | awk -F, -v OFS=, -v seed="$2" '
		BEGIN { srand(seed) }
		NR == 1 { print }
		$1 == "track" { next }
		$1 != last { last = $1; track++; start = int(10000 * rand()); x = 20 * rand(); y = 20 * rand() }
		{ printf "%d,%d,%.3f,%.5f,%.5f\n", track, $2 + start, 0.025 * ($2 + start), $4 + x, $5 + y }'
}
for count in 10000 100000; do
	short $count 1 >"$dir/$count.csv"
	short $((count / 2)) 2 >"$dir/$count-a.csv"
	short $((count / 2)) 3 >"$dir/$count-b.csv"
done
for count in 30 300; do
	mkdir "$dir/$count"
	for seed in $(seq $count); do
		"$dir/corral" simulate --n 15 --L 300nm --noise 25nm --free-share 0.7 --tracks 50 --seed "$seed" >"$dir/$count/$seed.csv"
	done
done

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

# process NAME COUNT ARGUMENTS... runs corral, divides its time by the count, and adds its peak memory in kB.
process() {
	name=$1 count=$2
	shift 2
	start=$(date +%s%N)
	if [ "$1" != report ]; then
		set -- "$@" --format csv
	fi
	/usr/bin/time -f %M -o "$dir/memory" "$dir/corral" "$@" >/dev/null 2>&1
	echo "$name $((($(date +%s%N) - start) / 1000 / count)) $(cat "$dir/memory")"
}

processes() {
	process corral_fit_--quick $tracks fit --quick "$CORRAL_PEER_TRACKS"
	process corral_fit_--quick,_gaps $tracks fit --quick "$dir/gaps.csv"
	process corral_fit $tracks fit "$CORRAL_PEER_TRACKS"
	process corral_fit,_gaps $tracks fit "$dir/gaps.csv"
	process corral_segment,_200_points 300 segment "$dir/stretches.csv"
	process corral_segment_--quick,_200_points 300 segment --quick "$dir/stretches.csv"
	process corral_populations,_1000_tracks 1 populations "$dir/mixture.csv"
	for size in 10000 100000; do
		file=$dir/$size.csv
		process "populations,_${size}_short" 1 populations "$file"
		process "segment_--summary,_${size}_short" 1 segment --summary "$file"
		process "pool,_${size}_short" 1 pool "$file"
		process "pool_--drift_shared,_${size}_short" 1 pool --drift shared "$file"
		process "compare,_${size}_short" 1 compare "$dir/$size-a.csv" "$dir/$size-b.csv"
		process "report,_${size}_short" 1 report "$file" -o "$dir/report.html"
		rm "$dir/report.html"
	done
	for count in 30 300; do
		process "report,_${count}_files_of_50_tracks" 1 report "$dir/$count" -o "$dir/report.html"
		rm "$dir/report.html"
	done
	if [ -n "${CORRAL_EXPERIMENTS:-}" ]; then
		cells=$CORRAL_EXPERIMENTS
		process populations,_receptor 1 populations "$cells/fab_CS2/cell08.csv.gz" --exposure 20ms
		process populations,_MINFLUX 1 populations "$cells/minflux_tom70.mat"
		process compare,_11_receptor_cells 1 compare "$cells/fab_CS2" "$cells/fab_CS5" --exposure 20ms
	fi
	if [ -n "${CORRAL_REAL_TRACKS:-}" ]; then
		process corral_populations,_CTCF 1 populations "$CORRAL_REAL_TRACKS/spoton__standard.csv" --unit um --exposure 1ms --depth 700nm
	fi
}

# The best of three rounds counts, since other work on a machine only ever adds time.
for _ in 1 2 3; do r; statsmodels; library; processes; done >"$dir/times"
awk '
	!($1 in best) { names[++n] = $1; best[$1] = $2 }
	$2 < best[$1] { best[$1] = $2 }
	$3 > memory[$1] { memory[$1] = $3 }
	END {
		for (i = 1; i <= n; i++) {
			name = names[i]
			printf "%-36s %12.1f µs %9.3f of R\047s fits", name, best[name], best[name] / best["R_arima"]
			print memory[name] ? sprintf("%6.0f MB", memory[name] * 1.024 / 1000) : ""
		}
	}
' "$dir/times" | tr _ ' '
