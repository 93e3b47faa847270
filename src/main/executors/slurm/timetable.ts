/** Launches come in bursts, and a burst should be one upload and one array. */
const gatherMs = 300;
const shortestRoundMs = 500;

const clamp = (value: number, min: number, max: number) => Math.min(max, Math.max(min, value));

export interface Round {
  /** Whether Slurm's queue is read too, which burdens a site more than moving files does. */
  looksAtQueue: boolean;
  /** How long an idle allocation must wait to be there for the jobs of the next rounds. */
  lingerSeconds: number;
}

/** When the courier goes to the cluster: often in a short run, ever more rarely in a long one. */
export class Timetable {
  #startedAtMs: number | undefined;
  #lastRoundMs = -Infinity;
  #nextRoundMs = 0;
  #nextLookMs = 0;
  #failedRounds = 0;

  /** For the first job after a time without any. */
  wake(nowMs: number): void {
    this.#startedAtMs ??= nowMs;
    this.#nextRoundMs = nowMs + gatherMs;
  }

  /** Undefined when no round is due. */
  beginRound(nowMs: number, isUrgent: boolean): Round | undefined {
    if (nowMs < (isUrgent ? this.#lastRoundMs + shortestRoundMs : this.#nextRoundMs)) return undefined;
    this.#lastRoundMs = nowMs;
    const looksAtQueue = nowMs >= this.#nextLookMs;
    if (looksAtQueue) this.#nextLookMs = nowMs + clamp(this.#ageMs / 10, 2000, 60_000);
    return { looksAtQueue, lingerSeconds: 3 + (3 * this.#roundMs) / 1000 };
  }

  endRound(how: 'done' | 'failed'): void {
    const backOffMs = how === 'failed' ? 1000 * 2 ** this.#failedRounds : 0;
    this.#failedRounds = how === 'failed' ? this.#failedRounds + 1 : 0;
    this.#nextRoundMs = this.#lastRoundMs + clamp(backOffMs, this.#roundMs, 60_000);
  }

  get #ageMs(): number {
    return this.#lastRoundMs - (this.#startedAtMs ?? this.#lastRoundMs);
  }

  get #roundMs(): number {
    return clamp(this.#ageMs / 30, shortestRoundMs, 15_000);
  }
}
