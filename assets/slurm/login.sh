# What the runner asks of the login node. Each request is safe to repeat. Given: root and mpi_folder.

# answer TOKEN SCRIPT: the script's output, then the token, its exit code and its complaints on one line.
answer() {
  local complaint status
  { complaint=$( (eval "$2") 2>&1 >&3 3>&- </dev/null); status=$?; } 3>&1
  printf '%s %d %s\n' "$1" "$status" "$(printf %s "$complaint" | tail -c 2000 | base64 | tr -d '\n')"
}

# The user's filters would hide our jobs, and a runner inside an allocation must not pass that one on.
forget_slurm_variables() {
  local name
  unset "${!SQUEUE_@}" "${!SCANCEL_@}" "${!SINFO_@}" SBATCH_WAIT SBATCH_ARRAY_INX
  [ -n "$SLURM_JOB_ID" ] || return 0
  for name in "${!SLURM_@}"; do
    case $name in SLURM_CONF* | SLURM_JWT) ;; *) unset "$name" ;; esac
  done
}

# list_candidates SIBLING... <PATHS: for each executable its path, its real path and whether it has a sibling.
list_candidates() {
  local path real sibling found
  while IFS= read -r path; do
    [[ $path == /* && -f $path && -x $path ]] || continue
    real=$(readlink -f -- "$path")
    found=no
    for sibling; do [ -e "${real%/*}/$sibling" ] && found=yes; done
    printf '%s\t%s\t%s\n' "$path" "$real" "$found"
  done
}

# probe PROGRAM ARGUMENT...
probe() {
  local folder
  folder=$(mktemp -d) && cd "$folder" || return
  timeout -s KILL 60 "$@" 2>&1 | head -c 1000000
  rm -rf -- "$folder"
}

list_tickets() {
  [ -d "$root/ended" ] || return 0
  # In the order in which tickets move, so that one on its way is seen twice rather than never.
  cd -- "$root" && printf '%s\n' waiting/*/* taken/* ended/*
}

# stage ID...: goes into a fresh folder, with a folder for each job.
stage() {
  mkdir -p -- "$root"/{jobs,waiting,taken,ended,logs} &&
    staging=$(mktemp -d -- "$root/incoming.XXXXXX") && cd -- "$staging" && mkdir -- "$@" || exit 1
  trap 'rm -rf -- "$staging"' EXIT
}

# publish LANE ID...: a job that is there already, or was withdrawn, stays as it is.
publish() {
  local lane=$1 id
  shift
  mkdir -p -- "$root/waiting/$lane" || exit 1
  for id; do
    [ -e "$root/jobs/$id" ] || mv -T -- "$id" "$root/jobs/$id" || exit 1
    [ ! -e "$root/jobs/$id/.ticket" ] || mv -- "$root/jobs/$id/.ticket" "$root/waiting/$lane/$id" || exit 1
  done
}

# withdraw ID...: prints those that no allocation has begun. Now none can, even if an upload is on its way.
withdraw() {
  local id ticket
  mkdir -p -- "$root/jobs" && cd -- "$root" || return
  for id; do
    if mkdir "jobs/$id" 2>/dev/null; then : >"jobs/$id/.withdrawn"; fi
    for ticket in "jobs/$id/.ticket" waiting/*/"$id"; do
      [ -e "$ticket" ] && mv -- "$ticket" "jobs/$id/.withdrawn" 2>/dev/null
    done
    [ -e "jobs/$id/.withdrawn" ] && echo "$id"
  done
  return 0
}

# pack ID/NAME...: those that exist, as one archive.
pack() {
  local path
  cd -- "$root/jobs" || return
  for path; do [ -f "$path" ] && printf '%s\0' "$path"; done | tar -chf - --null -T - | gzip -1
  # 1 means that a file changed meanwhile, which the sizes in .ending will show.
  ((PIPESTATUS[1] <= 1 && PIPESTATUS[2] == 0))
}

# remove_jobs ID...
remove_jobs() {
  local id
  cd -- "$root" 2>/dev/null || return 0
  for id; do printf '%s\0' {taken,ended}/"$id"@* "jobs/$id"; done | xargs -0 rm -rf --
}

show_latest_log() {
  cd -- "$root/logs" || return 0
  tail -n 8 -- "$(ls -t | head -n 1)" 2>/dev/null
  return 0
}

# tidy_up JOB_NAME: when nothing is left to run, gives back the allocations and, with no results left, the folder.
tidy_up() {
  local left
  cd -- "$root" 2>/dev/null || return 0
  left=(waiting/*/* taken/*)
  ((${#left[@]} == 0)) || return 0
  scancel --quiet --user="$UID" --name="$1"
  left=(ended/*)
  ((${#left[@]} > 0)) || rm -rf -- "$root"
}
