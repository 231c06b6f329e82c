# Builds the `browser` example, enters the folder `$work`, and starts the example there until the script exits.
# It sets `server` to the process's id, and `page` and `api` to the two origins.
cargo build --quiet --all-features --example browser
example=$(realpath "${CARGO_TARGET_DIR:-target}")/debug/examples/browser
rm -rf "$work/uploads"
mkdir -p "$work/uploads"
cd "$work"

: >server.out
"$example" uploads 127.0.0.1:0 127.0.0.1:0 >server.out &
server=$!
trap '[ -z "$server" ] || kill "$server"' EXIT
for _ in $(seq 300); do
    read -r page api < <(sed -n 's/^the page is at \(.*\) and its API at /\1 /p' server.out) && break
    sleep 0.1
done
[ -n "$api" ] || { echo "the example did not start" >&2; exit 1; }
