// Workflows are shared, and ORCA hands parts of its input to a shell. Text that reaches the input is
// therefore held to a short list of characters and blocks, and may name no file and no program.

export interface Refusal {
  message: string;
  remedy: string;
}

export const keywordsOf = (text: string): string[] => text.split(/[\s!]+/).filter(Boolean);

/** Each from its % to the next, without comments. */
export const blocksOf = (text: string): string[] =>
  text
    .replaceAll('\r', '\n')
    .replaceAll(/#.*/g, '')
    .split(/(?=%)/)
    .map((block) => block.trim().replaceAll(/\s*\n/g, '\n'))
    .filter(Boolean);

const keywordSpelling = /^[A-Za-z\d][A-Za-z\d()+*/,_-]*$/;

const pointToSetting = (name: string) => `Use the setting ${name}.`;

const reservedKeywords: [RegExp, string][] = [
  [
    /^(loose|normal|tight|verytight)opt$/i,
    'Use the operation optimize and its setting geometry_convergence.',
  ],
  [
    /opt(h|ts)?($|[(/])|^(an)?freq$|.numfreq$|^(sp|energy|engrad|md|irc|scants|nmr|cosmors.*|solvator)$|^goat|^dock|neb|^esd/i,
    "The stage's operation decides what ORCA does.",
  ],
  [
    /^(eda|mt|nmscan|enmgrad|numnac|vpt2|calcesthess|printthermochem|propertiesonly|fod)$|^qm\/|qmmm/i,
    "The stage's operation decides what ORCA does.",
  ],
  [/^(sloppy|loose|normal|strong|tight|verytight|extreme)scf$/i, pointToSetting('scf_convergence')],
  [/^pal\d/i, pointToSetting('cores')],
  [/^(cpcmc?|smd|alpb|ddcosmo|cpcmx)(\(|$)/i, pointToSetting('solvent')],
  [/^d(3|3bj|3zero|30|4)$/i, pointToSetting('dispersion')],
  [/^(hirshfeld|chelpg)$/i, pointToSetting('charges')],
  [/^(nbo|npa)$/i, pointToSetting('nbo')],
  [
    /^(def2?-|(ma|dkh|zora)-.*def2|(aug-)?cc-p|\d-\d+\+*g|sto-)(?!.*(\/|cabs|optri|ecp))/i,
    pointToSetting('basis'),
  ],
  [/^(moread|autostart|compound.*|extopt.*|external.*)$/i, 'A job may not use other files or programs.'],
  [/^(bohrs|paf|usesym(metry)?)$/i, 'It would change the coordinates that the results refer to.'],
  [/^(miniprint|noiter|nopop)$/i, 'It would suppress results that are read.'],
];

export function refuseKeyword(keyword: string, { mayBeBasis = false } = {}): Refusal | undefined {
  if (!keywordSpelling.test(keyword)) {
    return {
      message: `${JSON.stringify(keyword)} is not one ORCA keyword.`,
      remedy: 'Write it in ASCII letters and digits, with no sign but ( ) + * / , _ and -.',
    };
  }
  const remedy = reservedKeywords.find(([name]) => name.test(keyword))?.[1];
  if (!remedy || (mayBeBasis && remedy === pointToSetting('basis'))) return undefined;
  return { message: `The keyword ${keyword} cannot be given here.`, remedy };
}

// prettier-ignore
const allowedBlocks = [
  'basis', 'chelpg', 'cpcm', 'elprop', 'eprnmr', 'freq', 'geom', 'loc', 'mdci', 'method', 'mp2', 'output',
  'rel', 'scf', 'shark',
];

const settingForBlock: Record<string, string> = { pal: 'cores', maxcore: 'memory_per_core_mb', nbo: 'nbo' };

/** The only text in quotes: the name of a basis set from ORCA's library, after the key that takes it. */
const quotedBasis =
  /\b(?:Basis|ECP|CABS|Aux[JCK]*|(?:New|Add)(?:GTO|ECP|CABSGTO|Aux[JCK]*GTO)\s+\w{1,3})[\s=]+"[A-Za-z\d][\w()+*,/-]*"/gi;

const namesFileOrProgram =
  /^(prog\w*|ext\w*params|\w*(file|name|path|exe|dir)\d*|\w*read\w*|moinp|restart)$/i;
const changesTask = /^(runtyp|scan|ts_search|usesym\w*|partial_hess|dryrun)$/i;

/** Words that would get round a setting, or be ignored in favour of it. */
const wordsForSettings: [RegExp, string][] = [
  [/^maxcore$/i, pointToSetting('memory_per_core_mb')],
  [
    /^(temp|pressure|scalfreq|quasirrho|cutofffreq|qrrhoreffreq)$/i,
    'Molsemble computes free energies from the Hessian: use the settings of the operation frequencies.',
  ],
];

export function refuseBlock(block: string): Refusal | undefined {
  const [, name, body] = /^%\s*(\w+)(.*)$/s.exec(block) ?? [];
  if (!name) {
    return { message: 'Extra blocks start with %.', remedy: 'Put simple keywords in extra_keywords.' };
  }
  const key = name.toLowerCase();
  if (!allowedBlocks.includes(key)) {
    const choices = `The blocks that can be given are ${allowedBlocks.join(', ')}.`;
    return {
      message: `The block %${name} cannot be given here.`,
      remedy: Object.hasOwn(settingForBlock, key) ? pointToSetting(settingForBlock[key]) : choices,
    };
  }
  // Inside the braces of a constraint, a colon gives a range and a star any atom. Elsewhere a star opens a geometry.
  const bare = body.replaceAll(quotedBasis, ' ').replaceAll(/\{[\w \t.*:-]*\}/g, ' ');
  const sign = /[^\w \t\n.,;=+{}[\]()-]/u.exec(bare)?.[0];
  if (sign) {
    return {
      message: `The block %${name} holds the character ${JSON.stringify(sign)}.`,
      remedy: 'Use ASCII words and numbers. Quotes may hold the name of a basis set, but no file or program.',
    };
  }
  const words: string[] = body.replaceAll(quotedBasis, ' ').match(/\w+/g) ?? [];
  const refused = words.find((word) => namesFileOrProgram.test(word) || changesTask.test(word));
  if (refused) {
    return {
      message: `${refused} cannot be given in %${name}.`,
      remedy: 'A block may not name a file or a program, or change what the stage does.',
    };
  }
  for (const [spelling, remedy] of wordsForSettings) {
    const word = words.find((candidate) => spelling.test(candidate));
    if (word) return { message: `${word} cannot be given in %${name}.`, remedy };
  }
  if (words.at(-1)?.toLowerCase() !== 'end') {
    return { message: `The block %${name} is not closed.`, remedy: 'Finish it with "end".' };
  }
  return undefined;
}
