import { blocksOf, keywordsOf } from './free-text.ts';
import type { OrcaSettings } from './settings.ts';

/** What follows from the name of a method. */
interface Theory {
  /** As ORCA spells it. */
  method: string;
  /** A correction that the user wrote after the name, and that ORCA wants as a keyword of its own. */
  namedDispersion?: string;
  family: 'xtb' | 'semiempirical' | 'composite' | 'scf' | 'double_hybrid' | 'mp2' | 'coupled_cluster';
}

const families: [Theory['family'], RegExp][] = [
  ['xtb', /^(XTB(\d|FF)?|GFN\d?-XTB|GFN-FF)$/i],
  ['semiempirical', /^(AM1|PM3|MNDO|Z?[CI]NDO.*|NATIVE-.*)$/i],
  ['composite', /3c$/i],
  ['coupled_cluster', /CCSD|QCISD|CEPA|CPF/i],
  ['mp2', /MP2/i],
  ['double_hybrid', /2.*PLYP|D[SO]D-|PWPB95|[QC]IDH|0-?DH|0-2$|B97X-2|B97M\(2\)|PR2SCAN|PP86/i],
];

/** These are functionals in their own right, fitted together with their correction. */
const fittedWithDispersion = /B97|D[SO]D-/i;

const dispersionSuffixes: Record<string, string> = {
  D3BJ: 'D3BJ',
  D3ZERO: 'D3Zero',
  'D3(0)': 'D3Zero',
  D4: 'D4',
};

export function theoryOf(written: string): Theory {
  const spelt = written
    .replace(/^ω/, 'w')
    .replace(/^M06-(2X|L)/i, 'M06$1')
    .replace(/D3\(BJ\)$/i, 'D3BJ');
  const [, stem, suffix = ''] = /^(.+)-([^-]+)$/.exec(spelt) ?? [];
  const namedDispersion = fittedWithDispersion.test(spelt)
    ? undefined
    : dispersionSuffixes[suffix.toUpperCase()];
  const method = namedDispersion ? stem : spelt;
  return { method, namedDispersion, family: families.find(([, name]) => name.test(method))?.[0] ?? 'scf' };
}

export const isSemiempirical = ({ family }: Theory): boolean =>
  family === 'xtb' || family === 'semiempirical';

export const bringsBasis = (theory: Theory): boolean =>
  isSemiempirical(theory) || theory.family === 'composite';

export const isPostHartreeFock = ({ family }: Theory): boolean =>
  family === 'mp2' || family === 'coupled_cluster';

export const hasDispersion = (theory: Theory): boolean =>
  bringsBasis(theory) || isPostHartreeFock(theory) || /-(V|D|D[34]\w*)(\/\d+)?$/i.test(theory.method);

/** Non-local correlation (-V, NL), RIJK and restricted open shells have none either, nor has SMD before ORCA 6. */
export function hasAnalyticHessian(settings: OrcaSettings, majorVersion: number): boolean {
  const { family, method } = theoryOf(settings.method);
  const words = [method, ...keywordsOf(settings.extra_keywords)];
  if (words.some((word) => /-V$|^((SC)?NL|RI-?JK|ROHF|ROKS)$/i.test(word))) return false;
  if (settings.solvent_model === 'smd' && majorVersion < 6) return false;
  return family === 'scf' || family === 'composite';
}

/** The auxiliary basis that a correlated method needs for its density fitting, if any. */
export function correlationBasis({ family, method }: Theory, basis: string): string | undefined {
  if (family !== 'double_hybrid' && !/^(DLPNO|LPNO|RI|OO-RI)-/i.test(method)) return undefined;
  const hasOwn = /^(def2-(SVP|TZVP|TZVPP|QZVPP)D?|(aug-)?cc-pV[DTQ5]Z)$/i.test(basis);
  return hasOwn ? `${basis}/C` : 'AutoAux';
}

export function describeLevel(settings: OrcaSettings): string {
  const { basis, solvent, solvent_model, extra_keywords, extra_blocks } = settings;
  const { method, namedDispersion, family } = theoryOf(settings.method);
  const dispersion = settings.dispersion ?? namedDispersion;
  return [
    method + (dispersion ? `-${dispersion}` : '') + (basis ? `/${basis}` : ''),
    solvent && `${family === 'xtb' ? 'ALPB' : solvent_model.toUpperCase()}(${solvent})`,
    keywordsOf(extra_keywords.replace(/\bNumFreq\b/i, '')).join(' '),
    blocksOf(extra_blocks).join(' ').replaceAll(/\s+/g, ' '),
  ]
    .filter(Boolean)
    .join(', ');
}
