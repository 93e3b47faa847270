# The script of every allocation: it runs the waiting jobs of one lane, one after another.
# Given: root, lane, share_seconds, linger_seconds, mpi_folder and scratch.

allocation=$SLURM_JOB_ID
[ -z "$SLURM_ARRAY_JOB_ID" ] || allocation=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID

if [ -n "$scratch" ]; then
  mkdir -p -- "$scratch" && private_scratch=$(mktemp -d -- "$scratch/molsemble.XXXXXX") || exit 1
  trap 'rm -rf -- "$private_scratch"' EXIT
fi

# Fortran programs keep large arrays on the stack, and their core dumps would fill the quota.
ulimit -c 0
ulimit -s "$(ulimit -Hs)"

signalled=
trap 'signalled=yes' TERM
# Each program gets a process group of its own.
set -m

stamp() { echo "${EPOCHREALTIME:-$(date +%s)}"; }

watch_limits() {
  local began=$SECONDS cause=
  while [ -z "$cause" ]; do
    sleep 1
    if ((limit_seconds > 0 && SECONDS - began > limit_seconds)); then
      cause=time_limit
    elif (($(stat -c '%s +' "$job/job.out" "$job/job.err") 0 > limit_bytes)); then
      cause=output_limit
    fi
  done
  echo "$cause" >"$job/.limit"
  kill -TERM -- "-$program"
  sleep 2
  kill -KILL -- "-$program"
}

# Fails when the allocation should end. After a kill, that lets Slurm name the cause and clear the node.
run_job() {
  local job=$root/jobs/$1 work cause=exited status=143 program watcher name kept=() tries
  local command variables keep limit_seconds limit_bytes uses_mpi
  # A shared file system may show the ticket before the files.
  for ((tries = 0; tries < 60; tries++)); do
    [ -e "$job/.job" ] && break
    sleep 1
  done
  source "$job/.job" || exit 1
  { echo "${SLURMD_NODENAME:-$HOSTNAME}" && stamp; } >"$job/.began" || exit 1
  work=$job
  if [ -n "$scratch" ]; then
    work=$private_scratch/$1
    cp -R -- "$job" "$work" || exit 1
  fi

  (
    cd -- "$work" || exit 126
    [ -z "$uses_mpi" ] || use_mpi "${command[0]}"
    ((${#variables[@]} == 0)) || export "${variables[@]}"
    exec "${command[@]}"
  ) >"$job/job.out" 2>"$job/job.err" </dev/null &
  program=$!
  watch_limits &
  watcher=$!
  disown "$watcher"
  if [ -z "$signalled" ]; then
    wait "$program"
    status=$?
  fi
  kill -KILL -- "-$watcher" 2>/dev/null
  kill -TERM -- "-$program" 2>/dev/null
  # Slurm's signal may reach the program a moment before it reaches us.
  ((status == 0)) || sleep 0.5
  kill -KILL -- "-$program" 2>/dev/null

  for name in "${keep[@]}"; do
    if [ -n "$scratch" ] && [ -f "$work/$name" ]; then cp -- "$work/$name" "$job/$name" || exit 1; fi
    [ -f "$job/$name" ] && kept+=("$name")
  done
  [ -z "$scratch" ] || rm -rf -- "$work"

  case $status in 129 | 130 | 137 | 143) cause=killed ;; esac
  [ -z "$signalled" ] || cause=killed
  [ -s "$job/.limit" ] && read -r cause <"$job/.limit"
  # The sizes let the runner tell when every file has reached the login node.
  (cd -- "$job" && echo "$cause $status" && stamp && stat -c '%s %n' -- "${kept[@]}" && echo end) \
    >"$job/.ending" || exit 1
  mv -- "$root/taken/$1@$allocation" "$root/ended/" || exit 1
  [ "$cause" = exited ]
}

SECONDS=0
idle_since=0
while [ -z "$signalled" ] && ((SECONDS - idle_since <= linger_seconds)); do
  tickets=("$root/waiting/$lane"/*)
  ((${#tickets[@]} > 0)) || sleep 0.5
  for ticket in "${tickets[@]}"; do
    [ -z "$signalled" ] || break
    [ -e "$ticket" ] || continue
    id=${ticket##*/}
    # NFS can report failure for a rename that succeeded.
    mv -- "$ticket" "$root/taken/$id@$allocation" 2>/dev/null || [ -e "$root/taken/$id@$allocation" ] || continue
    run_job "$id" || exit 1
    # A job begun later than this could be cut short by the end of the allocation.
    ((SECONDS < share_seconds)) || exit 0
    idle_since=$SECONDS
  done
done
exit 0
