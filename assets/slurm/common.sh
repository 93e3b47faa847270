# For the login node and the allocations alike. Both are sent as text; nothing is installed. Bash 4.2 or later.
#
# A job's files lie in jobs/ID. Its ticket, an empty file, says where it stands, and only ever moves by a
# rename, so that exactly one allocation gets it:
#
#   jobs/ID/.ticket -> waiting/LANE/ID -> taken/ID@ALLOCATION -> ended/ID@ALLOCATION

# Runs the user's lines in this shell, and gives up at the first that fails.
run_setup() {
  trap 'echo "The set-up line \"$BASH_COMMAND\" failed." >&2; exit 1' ERR
  # A last line such as "test && command" has not failed when the test is false.
  eval "$1"$'\n:'
  trap - ERR
  set +Ceu +o pipefail
  shopt -s nullglob
}

# use_mpi PROGRAM: its own folder and the user's MPI go first on the search paths.
use_mpi() {
  local folder part
  for folder in "$mpi_folder" "${1%/*}"; do
    [ -n "$folder" ] || continue
    folder=${folder%/}
    folder=${folder%/bin}
    [ -d "$folder/bin" ] && PATH=$folder/bin:$PATH
    for part in lib64 lib; do
      [ -d "$folder/$part" ] && LD_LIBRARY_PATH=$folder/$part${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    done
  done
  export PATH=${1%/*}:$PATH LD_LIBRARY_PATH=${1%/*}${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
}
