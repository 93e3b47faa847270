/** Lines that show that a figure of a sound run is not what its name suggests, with what to tell the user. */
export const caveats: [RegExp, string][] = [
  [
    /^[\s$]*(?:JOB NUMBER|COMPOUND JOB)\s+(?!1\b)\d/,
    'The file holds several jobs. Each value is the last of its kind, so they may be of different jobs.',
  ],
  [
    /^[\s*#]*(?:RELAXED SURFACE SCAN STEP|TRAJECTORY STEP|IRC PATH SUMMARY|Final ensemble info)/,
    'The run is a scan, a path or a search. Each value is the last one printed, which need not be the lowest.',
  ],
  [/^\s*(?:DE\(CIS\)|E\(SOC CIS\))\s*=\s*0*[.\d]*[1-9]/, 'The energy is that of an excited state.'],
  [/^State\s+:\s+(?!0\b)-?\d/, 'The dipole may be that of an excited state, or of an average of states.'],
  [
    /^FINAL SINGLE POINT ENERGY \(QM\//,
    'The energy is that of the whole multiscale system; the atoms and properties are those of its QM region.',
  ],
  [/^Scaling factor for frequencies\s*=\s*(?!1\.0+\b)\d/, 'ORCA scaled the wavenumbers.'],
  [/^ORCA finished by error termination/, "One of ORCA's modules failed on the way."],
];
