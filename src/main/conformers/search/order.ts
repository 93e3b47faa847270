import { separation } from './fingerprint.ts';
import type { Member } from './pool.ts';

const T = (name: string, value: number) => Number(process.env[name] ?? value);
const LOWEST_EVERY = T('EVERY', 3);
// A conformer this far above the lowest must be √2 times as distant as that one would to be chosen for diversity.
const HALVING_KCAL_MOL = T('HALVING', 10);

/**
 * The members in the order in which they join an ensemble: the lowest left, then two that are most unlike all
 * before them, and so on. No choice depends on how many are wanted. `members` must be sorted by energy.
 */
export function* lowestThenDiverse(members: readonly Member[]): Generator<Member> {
  const left = members.map((member) => ({
    member,
    weight: 1 / (1 + (member.energyKcalMol - members[0].energyKcalMol) / HALVING_KCAL_MOL),
    /** From the nearest of the first `compared` chosen members. Comparing with more can only lessen it. */
    gap: Infinity,
    compared: 0,
  }));
  const chosen: Member[] = [];
  while (left.length > 0) {
    let [winner, best] = [0, -1];
    for (let index = 0; chosen.length % LOWEST_EVERY > 0 && index < left.length; index++) {
      const entry = left[index];
      while (entry.gap * entry.weight > best && entry.compared < chosen.length) {
        entry.gap = separation(entry.member.fingerprint, chosen[entry.compared++].fingerprint, entry.gap);
      }
      if (entry.gap * entry.weight > best) [winner, best] = [index, entry.gap * entry.weight];
    }
    const [{ member }] = left.splice(winner, 1);
    chosen.push(member);
    yield member;
  }
}
