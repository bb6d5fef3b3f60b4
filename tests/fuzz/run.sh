#!/usr/bin/env bash
# run.sh PROGRAM SECONDS [TARGET...]: runs fuzz targets, all of them by default. With 0 seconds each
# makes a fixed number of runs from its seeds alone, the same every time. Otherwise they run side by
# side, and keep their corpus beside the program. An input that fails is saved there too.
set -euo pipefail

program=$1 seconds=$2
shift 2
folder=$(dirname "$program")
brief_runs=400

mapfile -t known < <("$program")
targets=("$@")
(($#)) || targets=("${known[@]}")
[[ $seconds =~ ^[0-9]+$ ]] || { echo "fuzz: '$seconds' is not a number of seconds" >&2 && exit 2; }
for target in "${targets[@]}"; do
    [[ " ${known[*]} " == *" $target "* ]] ||
        { echo "fuzz: there is no target '$target'; there are: ${known[*]}" >&2 && exit 2; }
done

run_target() {
    local target=$1 corpus=$folder/corpus/$1 log=$folder/$1.log bounds=("-max_total_time=$seconds")
    if ((10#$seconds == 0)); then
        corpus=$folder/brief/$target
        # Compared values include addresses, which differ from run to run.
        bounds=("-runs=$brief_runs" -seed=1 -use_cmp=0 -reload=0)
        rm -rf "$corpus"
    fi
    # The smallest recording takes about 8 KiB, and a seed that is cut short is refused at once.
    local longest=8192
    [[ $target != recording ]] || longest=16384
    mkdir -p "$corpus" "$folder/failures"
    if "$program" "--target=$target" "--sow=$corpus" "${bounds[@]}" "-max_len=$longest" -timeout=60 \
        -print_funcs=0 -print_final_stats=1 "-artifact_prefix=$folder/failures/$target-" \
        "$corpus" >"$log" 2>&1; then
        printf '%-14s %9d runs\n' "$target" "$(sed -n 's/^stat::number_of_executed_units: *//p' "$log")"
    else
        grep -v '^#[0-9]' "$log" | tail -n 60 >&2
        echo "fuzz: $target failed; to see it again: $program --target=$target FILE" >&2
        return 1
    fi
}

# Undefined behaviour traps, and this gives the trap its stack.
export ASAN_OPTIONS=handle_sigill=1:quarantine_size_mb=32
status=0 jobs=()
for target in "${targets[@]}"; do
    run_target "$target" &
    jobs+=($!)
done
for job in "${jobs[@]}"; do
    wait "$job" || status=1
done
exit "$status"
