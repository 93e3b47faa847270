export interface Share {
  cores: number;
  memoryMb: number;
}

export type Release = () => void;

interface Waiter {
  need: Share;
  priority: number;
  grant(release: Release): void;
  refuse(reason: unknown): void;
}

/** Hands out cores and memory strictly by priority, so that narrow jobs cannot starve a wide one. */
export class Pool {
  readonly #capacity: Share;
  readonly #free: Share;
  readonly #halt: AbortSignal;
  readonly #onProgress: () => void;
  /** The next to go is last. */
  readonly #waiters: Waiter[] = [];
  #holds = 0;

  /** `halt` refuses all who wait; `onProgress` fires when the queue has moved. */
  constructor(capacity: Share, halt: AbortSignal, onProgress: () => void) {
    this.#capacity = capacity;
    this.#free = { ...capacity };
    this.#halt = halt;
    this.#onProgress = onProgress;
    halt.addEventListener('abort', () => {
      for (const waiter of this.#waiters.splice(0)) waiter.refuse(halt.reason);
    });
  }

  get waiting(): number {
    return this.#waiters.length;
  }

  /** A need beyond the capacity takes all of it. */
  acquire({ cores, memoryMb }: Share, priority: number): Promise<Release> {
    if (this.#halt.aborted) return Promise.reject(this.#halt.reason);
    const need = {
      cores: Math.min(cores, this.#capacity.cores),
      memoryMb: Math.min(memoryMb, this.#capacity.memoryMb),
    };
    return new Promise((grant, refuse) => {
      const place = this.#waiters.findIndex((waiter) => waiter.priority <= priority);
      this.#waiters.splice(place < 0 ? this.#waiters.length : place, 0, { need, priority, grant, refuse });
      this.#admit();
    });
  }

  /** Counts a job that is running already, whether it fits or not. */
  occupy(need: Share): Release {
    this.#free.cores -= need.cores;
    this.#free.memoryMb -= need.memoryMb;
    return once(() => {
      this.#free.cores += need.cores;
      this.#free.memoryMb += need.memoryMb;
      this.#admit();
    });
  }

  /** Admits nobody until released. */
  hold(): Release {
    this.#holds += 1;
    return once(() => {
      this.#holds -= 1;
      this.#admit();
    });
  }

  #admit(): void {
    while (this.#holds === 0) {
      const next = this.#waiters.at(-1);
      if (!next || next.need.cores > this.#free.cores || next.need.memoryMb > this.#free.memoryMb) return;
      this.#waiters.pop();
      next.grant(this.occupy(next.need));
      this.#onProgress();
    }
  }
}

function once(action: () => void): Release {
  let isDone = false;
  return () => {
    if (isDone) return;
    isDone = true;
    action();
  };
}
