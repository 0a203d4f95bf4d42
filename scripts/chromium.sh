#!/bin/sh
# Makes sure that the browser tests have a Chromium: $CHROMIUM, one on the PATH, or Debian's package.
set -eu

for name in "${CHROMIUM:-}" chromium chromium-browser google-chrome; do
  if [ -n "$name" ] && command -v "$name"; then exit 0; fi
done

if [ "$(id -u)" -ne 0 ] || ! command -v apt-get >/dev/null; then
  echo 'Chromium was not found. Install it, or set CHROMIUM to the path of Chromium or Chrome.' >&2
  exit 1
fi
apt-get update -qq
DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends chromium
