#!/bin/sh
# Fails if an importable package has changed in a way that breaks a program written against the last release.
set -eu
cd "$(dirname "$0")/.."
released=dc46bd7

dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
GOBIN="$dir" go install golang.org/x/exp/cmd/apidiff@v0.0.0-20260908205506-85c1c2202aba
git cat-file -e "$released^{commit}" 2>/dev/null || git fetch --quiet --unshallow
mkdir "$dir/released"
git archive "$released" | tar -x -C "$dir/released"

module=$(go list -m)
(cd "$dir/released" && GOFLAGS=-trimpath "$dir/apidiff" -m -w "$dir/old" "$module")
"$dir/apidiff" -m -w "$dir/new" "$module"
"$dir/apidiff" -m -incompatible "$dir/old" "$dir/new" >"$dir/report" 2>"$dir/log" || { cat "$dir/log" >&2; exit 1; }
if [ -s "$dir/report" ]; then
	echo "These changes break the API of $released:" >&2
	cat "$dir/report" >&2
	exit 1
fi
