#!/bin/sh
# Builds static archives and their checksums in dist/VERSION.
set -eu
cd "$(dirname "$0")/.."
version=${1:?usage: scripts/release.sh VERSION}
out=dist/$version
mkdir -p dist
mkdir "$out"

for system in linux darwin windows; do
	for arch in amd64 arm64; do
		name=corral_${version}_${system}_$arch
		mkdir "$out/$name"
		CGO_ENABLED=0 GOOS=$system GOARCH=$arch go build -trimpath -o "$out/$name/" \
			-ldflags "-s -w -X $(go list -m)/internal/support/version.release=$version" .
		cp -R LICENSE README.md docs "$out/$name"
		(
			cd "$out"
			if [ $system = windows ]; then zip -qr "$name.zip" "$name"; else tar -czf "$name.tar.gz" "$name"; fi
			rm -r "$name"
		)
	done
done

cd "$out"
if command -v sha256sum >/dev/null; then sha256sum corral_*; else shasum -a 256 corral_*; fi >SHA256SUMS
cat SHA256SUMS
