#!/usr/bin/env bash
# How the files here were written: `record.sh BIN`, where BIN holds the `python` and `auditor` of
# release 0.2.0 (commit 465ef57) on Python 3.11. They are never written again by a later release.
set -u
PATH="$1:$PATH"
export PYTHONDONTWRITEBYTECODE=1
cd "$(dirname "$0")/project"
rm -rf counterexamples checkpoints
mkdir checkpoints

# Lies, with each kind of report and of returned value.
for rule in lowest_tier mean_peak least_approved squares drawn_pair seeded; do
    auditor check "rules.py:$rule" -n 2
done
auditor check range_voting -n 2 -k 2 --param top=3
auditor check probabilistic_serial -n 3
auditor check immediate_acceptance -n 3 -k 2
auditor check round_robin -n 2 -k 3
auditor check proportional_approval -n 3
auditor check deferred_acceptance -n 4 --reports short --liars second
auditor check rules.py:random_ballot -n 2 --coalition 2 --others truthful --no-ties --non-metric
auditor check random_priority -n 3 --coalition 2 --notion expectation
auditor check rules.py:global_choice -n 2 --notion weak
for sets in uniform kelly optimist pessimist; do
    auditor check rules.py:vetoed -n 2 --sets "$sets"
done
for rule in global_choice global_shuffle global_numpy; do
    auditor check "rules.py:$rule" -n 2
done
auditor check rules.py:global_choice -n 2 --notion expectation
auditor check problems.py:seconds -n 2
auditor inspect immediate_acceptance district.json

# Properties.
auditor check immediate_acceptance -n 3 -k 2 --property stable
auditor check rules.py:across -n 4 -k 2 --property stable --others truthful
auditor check rules.py:in_order -n 2 --property rational
auditor check rules.py:across -n 4 -k 2 --property stable --reports short
auditor check rules.py:raffled -n 2 --property efficient
auditor check rules.py:in_order -n 2 --reports strict --property efficient --notion expectation
auditor check rules.py:raffled -n 2 --property efficient --notion expectation
auditor check rules.py:squares -n 2 --property efficient
auditor check round_robin -n 2 -k 2 --property envy-free
auditor check rules.py:raffled -n 2 --property envy-free
auditor check random_priority -n 3 --property envy-free --notion expectation
auditor check rules.py:hoarder -n 2 -k 2 --property ef1
auditor check rules.py:bossy -n 3 --property non-bossy
auditor check rules.py:bossy -n 3 --property non-bossy --notion expectation
auditor check plurality -n 3 --property condorcet
auditor check rules.py:vetoed -n 2 --property condorcet
auditor check plurality -n 2 --property rules.py:nobodys_last
auditor check problems.py:seconds -n 2 --property efficient
auditor inspect immediate_acceptance district.json --property stable
auditor inspect rules.py:in_order swap.csv --property efficient
auditor inspect rules.py:in_order swap.csv --property envy-free

# Ratios, faults and differences.
auditor ratio rules.py:squares -n 2
auditor ratio rules.py:even -n 2 --claim 11/10
auditor ratio rules.py:vetoed -n 2 --non-metric
auditor ratio round_robin -n 2 -k 2
for rule in crashing dying overbooking half unseeded remembering; do
    auditor check "rules.py:$rule" -n 2
done
auditor diff student_proposing school_proposing -n 2 -k 2
auditor diff rules.py:squares rules.py:random_ballot -n 2
auditor diff rules.py:even probabilistic_serial -n 2
auditor diff rules.py:vetoed rules.py:drawn_pair -n 2
auditor diff problems.py:firsts problems.py:seconds -n 2

# Floats that are returned, and floats that are drawn with.
for rule in tenths thirds soft_borda soft_swap; do
    auditor check "floats.py:$rule" -n 2
done
auditor check floats.py:soft_worst -n 2 --notion weak
auditor check floats.py:thirds -n 2 --property envy-free
auditor check floats.py:soft_swap -n 2 --property envy-free
auditor check floats.py:soft_bossy -n 3 --property non-bossy
auditor ratio floats.py:tenths -n 2 --claim 11/10
auditor ratio floats.py:soft_worst -n 2 --claim 11/10
auditor diff floats.py:tenths rules.py:random_ballot -n 2
auditor diff floats.py:soft_borda floats.py:soft_worst -n 2
for rule in rounded_choices rounded_coin soft_choices soft_coin; do
    auditor check "floats.py:$rule" -n 2 --notion expectation
    auditor check "floats.py:$rule" -n 2 --notion expectation --reports single-peaked
done
auditor check floats.py:soft_coin -n 2 --notion weak
auditor check floats.py:soft_choices -n 2 --reports single-peaked
auditor ratio floats.py:soft_coin -n 2 --claim 11/10
auditor diff floats.py:rounded_coin floats.py:soft_coin -n 2

out=$(mktemp -d)
auditor check tables.py -n 4 --checkpoint checkpoints/table-finished --out "$out"
for seconds in $(seq 0.2 0.05 9); do  # until it has saved a part, and is cut short after that
    rm -f checkpoints/table-unfinished
    auditor check tables.py -n 5 --checkpoint checkpoints/table-unfinished --out "$out" --timeout "$seconds" --jobs 1
    [ $? = 3 ] && grep -q '"state":\[\[' checkpoints/table-unfinished && break
done

cp -r . "$out/project"
here=$(cd .. && pwd)
(cd "$out/project" && python "$here/program.py" > "$here/answers.json")
rm -rf "$out"

# Refutations that were wrong. Their files must still open.
cd "$here/mistaken"
rm -rf counterexamples
auditor check rules.py:in_turn -n 2 -k 2 --property ef1
auditor check greedy_matching -n 4 -k 2 --property stable --others truthful
auditor check rules.py:soft_plurality -n 9 --notion weak --assume anonymous
auditor check rules.py:nearly_a_dictator -n 2 --notion expectation
