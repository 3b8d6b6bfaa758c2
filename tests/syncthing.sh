#!/usr/bin/env bash
# Usage: syncthing.sh BUILD_FOLDER [ROUNDS]
# Two Syncthing instances on loopback carry one folder. The laptop has a watch, and the phone has no
# fugue. In each round they are parted, both edit, and they meet again, with each side winning in
# turn. No line may be lost, and no conflict copy may stay.
set -euo pipefail

PATH=$1:$PATH
rounds=${2:-40}
scratch=$(mktemp -d)
trap 'jobs -p | xargs -r kill; wait; rm -rf "$scratch"' EXIT
cd "$scratch"
export XDG_STATE_HOME=$scratch/state STNOUPGRADE=1 STNORESTART=1
RANDOM=1
first_port=$((20000 + $$ % 2000 * 4))
declare -A id port=([laptop]=$first_port [phone]=$((first_port + 2)))
declare -A other=([laptop]=phone [phone]=laptop)

fail() {
  echo "syncthing.sh: $*" >&2
  tail -n 20 ./*.log >&2
  diff -r laptop phone >&2 || true
  exit 1
}

wait_until() {
  local try
  for ((try = 0; try < 600; try++)); do
    if "$@"; then return; fi
    sleep 0.2
  done
  fail "this never held: $*"
}

ask() {
  curl -fs --noproxy '*' -X "$2" -H 'X-API-Key: test' "http://127.0.0.1:$((port[$1] + 1))/rest/$3"
}

configure() {
  local peer=${other[$1]}
  local own_id=${id[$1]} peer_id=${id[$peer]} own_port=${port[$1]} peer_port=${port[$peer]}
  cat >"$1-home/config.xml" <<XML
<configuration version="36">
  <folder id="notes" path="$scratch/$1" rescanIntervalS="1" fsWatcherEnabled="false">
    <device id="$own_id"/><device id="$peer_id"/><maxConflicts>-1</maxConflicts>
    <minDiskFree unit="%">0</minDiskFree><pullerPauseS>5</pullerPauseS>
  </folder>
  <device id="$own_id" name="$1"/>
  <device id="$peer_id" name="$peer"><address>tcp://127.0.0.1:$peer_port</address></device>
  <gui enabled="true"><address>127.0.0.1:$((own_port + 1))</address><apikey>test</apikey></gui>
  <options>
    <listenAddress>tcp://127.0.0.1:$own_port</listenAddress>
    <globalAnnounceEnabled>false</globalAnnounceEnabled>
    <localAnnounceEnabled>false</localAnnounceEnabled>
    <relaysEnabled>false</relaysEnabled><natEnabled>false</natEnabled>
    <stunKeepaliveStartS>0</stunKeepaliveStartS><urAccepted>-1</urAccepted>
    <crashReportingEnabled>false</crashReportingEnabled>
    <autoUpgradeIntervalH>0</autoUpgradeIntervalH><startBrowser>false</startBrowser>
    <reconnectionIntervalS>5</reconnectionIntervalS>
  </options>
</configuration>
XML
}

is_up() { ask "$1" GET system/ping >/dev/null; }
# Syncthing keeps its temporary file for a day where a note changed while it was being fetched.
is_same() { diff -rq -x '.syncthing.*' laptop phone >/dev/null 2>&1; }
has_no_copy() { [[ -z $(find laptop phone -name '*sync-conflict*') ]]; }
is_settled() { is_same && has_no_copy && sleep 2 && is_same && has_no_copy; }

edit() {
  local notes=(shop plan) note lines
  note=$1/${notes[RANDOM % 2]}.md
  mapfile -t lines <"$note"
  local at=$((RANDOM % ${#lines[@]}))
  if ((${#lines[@]} > 3 && RANDOM % 4 == 0)); then
    echo "${lines[at]}" >>deleted
    unset 'lines[at]'
  else
    edits=$((edits + 1))
    echo "item$edits written$RANDOM on the $1" >>added
    lines=("${lines[@]:0:at}" "$(tail -n 1 added)" "${lines[@]:at}")
  fi
  printf '%s\n' "${lines[@]}" >draft
  mv draft "$note"
  sleep 0.4
}

mkdir -p laptop/.stfolder phone/.stfolder
touch deleted
for note in shop plan; do seq -f "$note line %g" 5 | tee -a added >"laptop/$note.md"; done
for device in laptop phone; do
  syncthing generate --home "$device-home" --no-default-folder --skip-port-probing >/dev/null 2>&1
  id[$device]=$(syncthing serve --home "$device-home" --device-id)
done
for device in laptop phone; do
  configure "$device"
  syncthing serve --home "$device-home" --no-browser --no-restart >"$device.log" 2>&1 &
  wait_until is_up "$device"
done
fugue sync laptop --carried >/dev/null 2>&1
fugue sync laptop --watch >fugue.log 2>&1 &
wait_until is_settled

edits=0
for ((round = 0; round < rounds; round++)); do
  ask phone POST "system/pause?device=${id[laptop]}"
  # The later edit wins the name.
  if ((round % 2 == 0)); then order=(laptop phone); else order=(phone laptop); fi
  for device in "${order[@]}"; do
    for _ in 1 2 3 4; do edit "$device"; done
  done
  ask phone POST "system/resume?device=${id[laptop]}"
  # In every third round, they are parted again before the merge has reached the phone.
  if ((round % 3 == 2)); then sleep 2; else wait_until is_settled; fi
done
wait_until is_settled

cat laptop/*.md >final
lost=$(grep -vxFf deleted added | grep -vxFf final || true)
[[ -z $lost ]] || fail "these lines are lost: $lost"
held=$(ls -A -I '.syncthing.*' laptop)
[[ $held == $'.stfolder\nplan.md\nshop.md' ]] || fail "the folder holds $held"
copies=$(grep -c '^conflict copy: ' fugue.log) || fail "Syncthing made no conflict copy"
echo "$((8 * rounds)) edits and $copies conflict copies: no line is lost," \
  "$(sort final | uniq -d | wc -l) stand twice," \
  "and $(grep -cxFf deleted final || true) of $(sort -u deleted | wc -l) deleted lines came back."
