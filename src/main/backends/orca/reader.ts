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
  const echoedSpins = new Map<string, { charge: number; multiplicity: number }>();
  for await (const line of output) {
    if (!/\S/.test(line)) continue;
    // The echo of the input holds the user's text, which may look like anything.
    if (echoedLine.test(line)) {
      const spin = echoedSpin.exec(line)?.slice(1).map(Number);
      if (spin) echoedSpins.set(String(spin), { charge: spin[0], multiplicity: spin[1] });
      continue;
    }
    if (reader.add(line)) continue;
    const version = versionBanner.exec(line)?.[1];
    if (version) {
      // A run appended to the file of an earlier one is judged by itself.
      reader = new BlockReader();
      watcher = new OutcomeWatcher();
      echoedSpins.clear();
      reader.blocks.version = version;
    } else watcher.add(line);
  }
  for await (const line of errors) watcher.add(line);
  const { blocks } = reader;
  return {
    // XTB runs and early failures name the charge nowhere else. Where jobs differ in it, it stays unknown.
    ...(echoedSpins.size === 1 && [...echoedSpins.values()][0]),
    ...blocks,
    atomCount: blocks.geometry?.elements.length ?? blocks.atomCount,
    ...watcher.verdict(blocks),
  };
}
