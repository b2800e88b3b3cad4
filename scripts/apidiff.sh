#!/bin/sh
# Fails if an importable package has changed in a way that breaks a program written against any release.
set -eu
cd "$(dirname "$0")/.."
releases="dc46bd7 89dc637 29a415e"

dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
GOBIN="$dir" go install golang.org/x/exp/cmd/apidiff@v0.0.0-20260908205506-85c1c2202aba
module=$(go list -m)
"$dir/apidiff" -m -w "$dir/new" "$module"

status=0
for released in $releases; do
	git cat-file -e "$released^{commit}" 2>/dev/null || git fetch --quiet --unshallow
	mkdir "$dir/$released"
	git archive "$released" | tar -x -C "$dir/$released"
	(cd "$dir/$released" && GOFLAGS=-trimpath "$dir/apidiff" -m -w "$dir/old" "$module")
	if ! "$dir/apidiff" -m -incompatible "$dir/old" "$dir/new" >"$dir/report" 2>"$dir/log"; then
		cat "$dir/log" >&2
		exit 1
	fi
	if [ -s "$dir/report" ]; then
		echo "These changes break the API of $released:" >&2
		cat "$dir/report" >&2
		status=1
	fi
done
exit "$status"
