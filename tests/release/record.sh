#!/usr/bin/env bash
# How the files here were written: `record.sh BIN`, where BIN holds the `python` and `auditor` of
# release 0.1.0 (commit b80a756) on Python 3.11. They are never written again by a later release.
set -u
PATH="$1:$PATH"
export PYTHONDONTWRITEBYTECODE=1
cd "$(dirname "$0")/project"
rm -rf counterexamples checkpoints
mkdir checkpoints

auditor check rules.py:contrary -n 3 --param chooser=1
auditor check rules.py:undecorated -n 2 --problem voting
auditor check rules.py:drawn -n 2 --notion expectation
auditor check greedy_matching -n 4 -k 2
auditor inspect greedy_matching weights.csv -k 1
auditor check deferred_acceptance -n 6
auditor check boston -n 3
for rule in drawn seeded crashing invalid unseeded remembering; do
    auditor check "rules.py:$rule" -n 2
done
for rule in seconds allocate admit elect; do
    auditor check "problems.py:$rule" -n 2
done
auditor ratio problems.py:allocate -n 2 --non-metric
auditor ratio rules.py:drawn -n 2 --claim 11/10
auditor ratio rules.py:dictators -n 4 -k 2
auditor diff rules.py:dictators rules.py:contrary -n 3

out=$(mktemp -d)
auditor check rules.py:switched -n 5 --checkpoint checkpoints/check-finished --out "$out"
auditor ratio rules.py:switched -n 5 --checkpoint checkpoints/ratio-finished --out "$out"
auditor check rules.py:switched -n 5-10 --checkpoint checkpoints/check-unfinished --out "$out" --timeout 12
for seconds in $(seq 0.2 0.1 9); do  # until it has saved something, and is cut short after that
    auditor ratio rules.py:switched -n 4-6 --checkpoint checkpoints/ratio-unfinished --out "$out" --timeout "$seconds"
    grep -q state checkpoints/ratio-unfinished && break
done

cp -r . "$out/project"
here=$(cd .. && pwd)
(cd "$out/project" && python "$here/program.py" > "$here/answers.json")
rm -rf "$out"
