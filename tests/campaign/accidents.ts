import { mkdirSync, writeFileSync } from 'node:fs';
import { execaSync } from 'execa';
import { onTestFinished } from 'vitest';
import { campaignIn } from '../support/campaign.ts';
import { need, needProgram } from '../support/requirements.ts';

export const xtbStages = (settings = {}) => [
  { id: 'search', backend: 'builtin', operation: 'generate_conformers', settings: { max_conformers: 1 } },
  { id: 'energy', backend: 'xtb', operation: 'single_point', settings },
];

/** A campaign whose xtb runs `body` first, for every call but the question of its version. */
export function withFaultyXtb(context, body, table = 'system_id,smiles\nwater,O\n', stages = xtbStages()) {
  const xtb = needProgram(context, 'xtb');
  const script = (lines) =>
    `#!/bin/sh\nxtb=${xtb}; here=$(dirname "$0")\n[ "$1" = --version ] && exec $xtb "$@"\n${lines}\nexec $xtb "$@"\n`;
  const campaign = campaignIn(stages, table, { 'bin/xtb': script(body) });
  campaign.env.MOLSEMBLE_XTB = campaign.path('bin', 'xtb');
  campaign.setXtb = (lines) => writeFileSync(campaign.path('bin', 'xtb'), script(lines));
  return campaign;
}

export function mount(context, folder, command, ...args) {
  mkdirSync(folder, { recursive: true });
  const { failed } = execaSync(command, [...args, folder], { reject: false });
  need(context, !failed, `Run as root, with ${command} installed, so that the test can mount a disk.`);
  onTestFinished(() => void execaSync('umount', ['-l', folder]));
}

/** A FUSE mount, which counts as a network share. Gives a folder for a run on it. */
export function runOnShare(context, campaign) {
  mkdirSync(campaign.path('server'));
  mount(context, campaign.path('share'), 'bindfs', campaign.path('server'));
  return campaign.path('share', 'run');
}
