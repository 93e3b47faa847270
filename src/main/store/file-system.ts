import { realpathSync, statfsSync } from 'node:fs';

// The f_type of statfs(2).
const linuxShares = new Set(
  Object.values({
    nfs: 0x6969,
    smb: 0x517b,
    cifs: 0xff534d42,
    smb2: 0xfe534d42,
    fuse: 0x65735546,
    lustre: 0x0bd00bd0,
    gpfs: 0x47504653,
    beegfs: 0x19830326,
    ceph: 0x00c36400,
    plan9: 0x01021997,
    afs: 0x5346414f,
    kafs: 0x6b414653,
    panfs: 0xaad7aaea,
    weka: 0x18031977,
    gfs2: 0x01161970,
    ocfs2: 0x7461636f,
    vboxsf: 0x786f4256,
  }),
);

/** Errs toward yes: the safe journal mode is only slower. */
export function isNetworkShare(folder: string): boolean {
  if (process.platform === 'linux') {
    return linuxShares.has(Number(BigInt.asUintN(32, statfsSync(folder, { bigint: true }).type)));
  }
  if (process.platform !== 'win32') return statfsSync(folder).type !== statfsSync('/').type;
  try {
    return realpathSync.native(folder).startsWith('\\\\');
  } catch {
    // RAM disks and the drives of cloud storage have no real path.
    return true;
  }
}

/** Under 2 MB free. Some shares report no sizes at all. */
export function isDiskFull(folder: string): boolean {
  const { bavail, bsize, blocks } = statfsSync(folder);
  return blocks > 0 && bavail * bsize < 2 ** 21;
}
