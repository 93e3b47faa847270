import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

// Any port is accepted, because the near end of an SSH tunnel may have another than ours.
const loopbackHost = /^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?$/i;

/** False for a request made by another site, or through a foreign name that points at this machine. */
export function comesFromOwnPage({ headers }: IncomingMessage): boolean {
  if (!loopbackHost.test(headers.host ?? '')) return false;
  return headers.origin === undefined || headers.origin === `http://${headers.host}`;
}

export function isToken(given: string | null, token: string): boolean {
  const [givenBytes, tokenBytes] = [Buffer.from(given ?? ''), Buffer.from(token)];
  return givenBytes.length === tokenBytes.length && timingSafeEqual(givenBytes, tokenBytes);
}
