# shellcheck shell=sh
# What the launchers of whole kernels share: the guest's init, and the reading of its console.

guest=$(mktemp -d)
trap '[ -z "${emulator:-}" ] || kill "$emulator" 2>/dev/null; rm -rf "$guest"' EXIT
trap 'exit 1' HUP INT TERM

quoted() {
    for word; do
        printf " '%s'" "$(printf '%s' "$word" | sed "s/'/'\\\\''/g")"
    done
}

# write_init FILE EMULATOR COMMAND...: the guest needs /bin/sh and busybox.
write_init() {
    file=$1 name=$2
    shift 2
    cat >"$file" <<END
#!/bin/sh
export PATH=/usr/bin:/bin TMPDIR=/dev/shm PJCTEST_EMULATOR='$name' TERM=dumb
busybox mount -t proc proc /proc
busybox mount -t devtmpfs devtmpfs /dev 2>/dev/null
busybox mkdir -p /dev/pts /dev/shm
busybox mount -t devpts -o gid=5,mode=620 devpts /dev/pts
busybox mount -t tmpfs tmpfs /dev/shm
$(quoted "$@")
echo "# exit status: \$?"
# stty returns once the console has sent everything.
busybox stty sane
busybox poweroff -f
END
    chmod +x "$file"
}

# boot COMMAND...: copies the console to standard output, and exits as pjctest did in the guest.
boot() {
    mkfifo "$guest/console"
    # In a session of its own, since User-Mode Linux signals its whole group when it halts.
    setsid timeout -k 5 "${PJCTEST_BOOT_TIMEOUT:-3600}" "$@" </dev/null >"$guest/console" 2>&1 &
    emulator=$!
    tee "$guest/log" <"$guest/console" &
    wait $emulator || true
    emulator=
    wait
    status=$(sed -n 's/^# exit status: \([0-9]*\).*/\1/p' "$guest/log")
    [ -n "$status" ] || echo "${0##*/}: the guest died or hung; last $(
        tr -d '\r' <"$guest/log" | grep -a '^# start: ' | tail -n 1 | grep . || echo 'came no case')" >&2
    exit "${status:-1}"
}
