export const exitCodes = { ok: 0, someFailed: 1, badInput: 2, paused: 3, interrupted: 130 } as const;
