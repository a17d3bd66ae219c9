# shellcheck shell=bash
# What the shell scripts in tools/ and .ci/ share.

# A command substitution stops at an error too.
shopt -s inherit_errexit

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# A script that make started runs make afresh, not as part of that job.
unset MAKEFLAGS MFLAGS MAKELEVEL

die() {
	echo "${0##*/}: $*" >&2
	exit 1
}

# Runs a command as the user that servers run as. PostgreSQL refuses root.
as_server_user() {
	if [ "$EUID" = 0 ]; then
		setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@"
	else
		"$@"
	fi
}

# Makes a temporary directory that the server's user can reach, which root's
# own TMPDIR need not be.
make_temp_dir() {
	local parent=${TMPDIR:-/tmp} dir
	as_server_user test -x "$parent" || parent=/tmp
	dir=$(mktemp -d "$parent/jsonschema.XXXXXX")
	chmod 755 "$dir"
	echo "$dir"
}

# Builds the extension for PG_CONFIG, and installs it under the directory $1.
# Only the default PostgreSQL builds in the source tree, so that the objects of
# two versions never mix. BUILD_DIR overrides the place.
install_under() {
	local pg_config=${PG_CONFIG:-pg_config} dir=${BUILD_DIR:-} sources=sources default
	default=$(pg_config --bindir 2>/dev/null || true)
	if [ ! -w "$root" ]; then
		: "${dir:=$1/build}"
	elif [ "$("$pg_config" --bindir)" = "$default" ]; then
		: "${dir:=$root}"
	else
		: "${dir:=$root/build/pg$("$pg_config" --version | cut -d' ' -f2)}"
	fi
	mkdir -p "$dir"

	# make cannot follow a path with a space, which that of the sources may have.
	if [[ $dir/ = "$root"/* ]]; then
		sources=$(realpath --relative-to="$dir" "$root")
	else
		ln -sfn "$root" "$dir/$sources"
	fi
	make -s -j"$(nproc)" -C "$dir" -f "$sources/Makefile" \
		PG_CONFIG="$pg_config" DESTDIR="$1" install >&2
}

# Prints a top-level string of META.json.
read_meta() {
	sed -n "s/^  \"$1\": \"\(.*\)\",\$/\1/p" "$root/META.json"
}

# Prints the major version of PG_CONFIG, if it is one of Debian's.
debian_major_version() {
	"${PG_CONFIG:-pg_config}" --bindir 2>/dev/null |
		sed -n 's|^/usr/lib/postgresql/\([0-9]*\)/bin$|\1|p'
}
