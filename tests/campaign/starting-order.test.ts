import { expect, test } from 'vitest';
import { inStartingOrder } from '../../src/main/campaign/starting-order.ts';
import { openRun } from '../../src/main/store/open.ts';
import { campaignIn, fakeStages, until } from '../support/campaign.ts';
import { statusOf } from './inspect.ts';

test('rows start in the order of the table, but with several cores the last go largest first', async () => {
  const carbons = [2, 7, 1, 3, 6, 4];
  const table = `smiles\n${carbons.map((count) => 'C'.repeat(count)).join('\n')}\n`;
  const campaign = campaignIn(fakeStages({}, { delay_ms: 60_000 }), table);
  const runner = campaign.run();
  await until(() => statusOf(campaign.out)?.stages[1].jobs.running > 0);
  runner.kill('SIGINT');
  await runner;

  using store = openRun(campaign.out);
  const sizesWith = (cores) => Array.from(inStartingOrder(store, cores), ({ smiles }) => smiles.length);
  expect(sizesWith(1)).toEqual(carbons);
  expect(sizesWith(8)).toEqual([2, 7, 1, 6, 4, 3]);
});
