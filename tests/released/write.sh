#!/bin/sh
# Writes what a release stores and prints into a folder that holds the cases: write.sh ARZ FOLDER.
# A folder is written once, by the release that it stands for, and never again.
set -eu
arz=$(realpath "$1")
cd "$2"
store() { out=$1; shift; "$arz" "$@" --no-plots --quiet --out "$out" >/dev/null; }
store run-ring run ring.yaml
store run-network run network.yaml
store run-broken run ring.yaml --variant dg --set scheme.max_steps=3 || [ $? -eq 3 ]
store exact exact ring.yaml
store converge converge ring.yaml --cells 8,16
store compare compare measured.yaml --variants bp-oedg,godunov
store verify verify ring.yaml run-ring/solution.csv
store study study study.yaml
store half-study study study.yaml --task 0 2
"$arz" reproduce-paper --only 5.2 --no-plots --quiet --out paper >/dev/null
"$arz" riemann --gamma 1 --v-ref 1 --left 0.5,0.5 --right 0.3,0.25,1.5 --at 0 --json >riemann.json
"$arz" schema | tr -s ' \n' ' ' >schema.json
"$arz" cases | cut -d' ' -f1 >cases.txt
for command in cases run exact riemann converge compare study verify reproduce-paper schema completions; do
  # Each option, and each value that it lists.
  words=$("$arz" $command -h | grep -oE '^ +(-[a-z], )?--[a-z-]+|possible values: [^]]*' | sed 's/possible values://' | tr -s ', \n' ' ')
  echo "$command${words% }"
done >options.txt
