export const exitCodes = { ok: 0, someFailed: 1, badInput: 2, interrupted: 130 } as const;
