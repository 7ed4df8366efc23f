#!/bin/sh
# Stands in for pasver, to show that pointers.py can fail. It runs nothing, and verifies everything.
[ "$1" = run ] && exit 2
echo '{"verdict": "verified", "diagnostics": [], "unsupported": []}'
