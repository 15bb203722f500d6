# What the CI scripts share. Source it from the root of the checkout.

CROSS_TOOLS=(rustc-web cargo-web rust-web-src rust-web-clippy lld qemu-system-arm binutils-arm-none-eabi)

step() { printf '\n== %s (at %d s)\n' "$*" $SECONDS; }

# Installs those of the given Debian packages that are missing.
need() {
    local package missing=() sudo=
    for package; do
        [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -q >/dev/null
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -q --no-install-recommends "${missing[@]}" >/dev/null
}

# Programs written against these commits must keep working. The oldest is first.
RELEASES=(b02860ec32ee4c9392fcc7e030d336ffa163fe51 9ecb3eb79bc64e7dcb7fdae7e1d1aefaa8045f8e)

# Deepens a shallow clone that lacks the releases.
need_releases() {
    git cat-file -e "${RELEASES[0]}" 2>/dev/null || git fetch -q --unshallow
}

# Usage: unpack_release RELEASE FOLDER WORKSPACE [PATH...]
# Replaces FOLDER with the release's files, and points the workspace among them at today's library.
unpack_release() {
    local release=$1 folder=$2 workspace=$3
    shift 3
    need_releases
    rm -rf "$folder"
    mkdir -p "$folder"
    git archive "$release" "$workspace/Cargo.toml" "$@" | tar -x -C "$folder"
    # The library lies outside the old workspace, so it still inherits from today's Cargo.toml.
    # The old packages get a version of their own, or cargo could take today's builds for theirs.
    sed -E -i \
        -e "/^smartgen-/s|(version = \"[^\"]*\", )?path = \"(\.\./)*|path = \"$PWD/|" \
        -e "s|^version = \"(.*)\"|version = \"\1-released-${release:0:7}\"|" \
        "$folder/$workspace/Cargo.toml"
    # Today's lock has what the library needs now. Cargo adds whatever only the old code needs.
    cp "$workspace/Cargo.lock" "$folder/$workspace"
}
