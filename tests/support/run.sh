#!/bin/sh
# Usage: run.sh RESULT NAME COMMAND...
# Runs one test program, keeps its output in RESULT.log, and writes "passed failed skipped name" to
# RESULT. A program that prints no counts is one test, judged by its exit status.
result=$1 name=$2
shift 2
mkdir -p "$(dirname "$result")"
log=$result.log
start=$(date +%s)
timeout --foreground "${TEST_TIMEOUT:-900}" "$@" >"$log" 2>&1 </dev/null
status=$?

counts=$(grep -E '^[0-9]+ (passed|failed|skipped|errors?)\b' "$log" | tail -n 1)
count() { echo "$counts" | grep -oE "[0-9]+ ($1)" | awk '{ sum += $1 } END { print sum + 0 }'; }
passed=$(count passed) failed=$(count 'failed|error') skipped=$(count skipped)
if [ "$skipped" -eq 0 ]; then skipped=$(grep -c '^SKIPPED' "$log"); fi
if [ "$status" -ne 0 ] && [ "$failed" -eq 0 ]; then failed=1; fi
if [ -z "$counts" ] && [ $((failed + skipped)) -eq 0 ]; then passed=1; fi
echo "$passed $failed $skipped $name" >"$result"

if [ "$failed" -gt 0 ] || [ -n "$V" ]; then cat "$log"; else grep '^SKIPPED' "$log"; fi
if [ "$failed" -gt 0 ]; then
  echo "FAIL $name ($failed of $((passed + failed)) tests, exit status $status)"
elif [ "$passed" -eq 0 ]; then
  echo "SKIP $name"
else
  echo "ok   $name ($passed tests, $(($(date +%s) - start)) s)"
fi
