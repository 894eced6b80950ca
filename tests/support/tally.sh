#!/bin/sh
# Adds up the result files of run.sh. Fails if a test failed, or if none passed.
awk '{ passed += $1; failed += $2; skipped += $3 }
     $2 > 0 { print "failed: " $4 }
     $3 > 0 { print "skipped: " $3 " in " $4 }
     END {
       printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
       exit failed > 0 || passed == 0
     }' "$@" </dev/null
