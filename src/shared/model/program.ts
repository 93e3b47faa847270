/** How to find an external program. Plain data and pure functions; executors do the looking. */
export interface Program {
  /** Its key in the user's settings. `MOLSEMBLE_<NAME>` overrides its path. */
  name: string;
  title: string;
  /** File names to look for on the PATH and in the usual folders, without `.exe`. */
  executables: readonly string[];
  /** May start with `~` and hold `*`. */
  usualFolders: readonly string[];
  /** If given, one of these files must lie beside the resolved executable before it is ever started. */
  siblings?: readonly string[];
  /** A quick call whose two output streams, together, go to `identify`. Its exit code is ignored. */
  probeArgs: readonly string[];
  /** Undefined when this is not the program, or it cannot work; the search then goes on. */
  identify(output: string): { version: string; features?: string[] } | undefined;
  /** Other commands whose presence on the PATH, or beside the executable, is added to `features`. */
  helpers?: readonly string[];
  /** Its own folder and the user's MPI go first on the search paths for programs and libraries. */
  usesMpi?: boolean;
  /** The version to preview inputs for when the program is not installed. */
  newestVersion?: string;
  /** How to get it, as a sentence. */
  installAdvice: string;
}

/** A program as found on the machine where jobs run. */
export interface Installation {
  path: string;
  version: string;
  features: string[];
}
