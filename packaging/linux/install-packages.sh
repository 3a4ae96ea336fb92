#!/usr/bin/env bash
# As root: install those of debian-packages.txt, and of the packages named, that are missing.
set -euo pipefail

missing=()
for package in $(grep -v '^#' "$(dirname "$0")/debian-packages.txt") "$@"; do
  status=$(dpkg-query --show --showformat '${db:Status-Status}' "$package" 2>/dev/null || true)
  [ "$status" = installed ] || missing+=("$package")
done
if [ ${#missing[@]} -gt 0 ]; then
  apt-get update -q
  DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${missing[@]}"
fi
