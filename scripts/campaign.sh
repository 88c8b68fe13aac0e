#!/bin/sh
# campaign.sh BUILD_FOLDER FAULTS: the long fault campaign, after a proof that it can fail.
set -eu
tests=$1/tests
export DAYBREAK_FAULTS="$2"

for mutant in without_tag_check without_invalidation without_flush; do
    if report=$("$tests/$mutant" 2>&1); then
        echo "The campaign passes $mutant, so it proves nothing." >&2
        exit 1
    fi
    echo "$mutant fails, as it should:"
    echo "$report" | grep -E '^ERROR|DAYBREAK_SEED'
done
exec "$tests/campaign_test"
