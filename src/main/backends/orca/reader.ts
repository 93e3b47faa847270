import { BlockReader } from './blocks.ts';
import { OutcomeWatcher } from './outcome.ts';
import type { OrcaReport } from './report.ts';

export const versionBanner = /^\s*Program Version\s+(\d\S*)/m;

const echoedLine = /^\|\s*\d+>/;
const echoedSpin = /^\|\s*\d+>\s*\*\s*[a-z]+\s+([-+]?\d+)\s+(\d+)/i;

type Lines = AsyncIterable<string> | Iterable<string>;

/** Reads an output of ORCA 4, 5 or 6, of any size, together with what went to standard error. */
export async function readOrcaOutput(output: Lines, errors: Lines = []): Promise<OrcaReport> {
  let reader = new BlockReader();
  let watcher = new OutcomeWatcher();
  for await (const line of output) {
    if (!/\S/.test(line)) continue;
    // The echo of the input holds the user's text, which may look like anything.
    if (echoedLine.test(line)) {
      const spin = echoedSpin.exec(line);
      if (spin) {
        reader.blocks.charge ??= Number(spin[1]);
        reader.blocks.multiplicity ??= Number(spin[2]);
      }
      continue;
    }
    if (reader.add(line)) continue;
    const version = versionBanner.exec(line)?.[1];
    if (version) {
      // A run appended to the file of an earlier one is judged by itself.
      reader = new BlockReader();
      watcher = new OutcomeWatcher();
      reader.blocks.version = version;
    } else watcher.add(line);
  }
  for await (const line of errors) watcher.add(line);
  const { blocks } = reader;
  return {
    ...blocks,
    atomCount: blocks.geometry?.elements.length ?? blocks.atomCount,
    ...watcher.verdict(blocks),
  };
}
