// A real one-node Slurm and a real sshd, on loopback, with all their files in one scratch folder.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { execa } from 'execa';
import { findOnPath, need } from '../support/requirements.ts';
import { textOf, until } from './launches.ts';

const programs = ['munged', 'slurmctld', 'slurmd', 'sbatch', 'sshd', 'ssh', 'ssh-keygen'];
export const canStartCluster = process.getuid?.() === 0 && programs.every(findOnPath);

export const needCluster = (context) =>
  need(
    context,
    canStartCluster,
    'Run as root, with Slurm and OpenSSH (Debian: slurm-wlm munge openssh-server).',
  );

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

export async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer());
  const ports = await Promise.all(servers.map(listen));
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/** They choose the numerical kernels, and so the last digits of a result. */
const blasVariables = Object.entries(process.env)
  .filter(([name]) => name.startsWith('OPENBLAS_'))
  .map(([name, value]) => `${name}=${value}`);

const slurmConf = (folder, [controllerPort, nodePort], node) => `
ClusterName=test
SlurmctldHost=${node}(127.0.0.1)
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=${folder}/munge.socket
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/slurmctld.pid
SlurmdPidFile=${folder}/slurmd.pid
SlurmctldLogFile=${folder}/slurmctld.log
SlurmdLogFile=${folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherFrequency=task=3
JobAcctGatherParams=OverMemoryKill
PreemptType=preempt/partition_prio
PreemptMode=CANCEL
MaxArraySize=4
MessageTimeout=4
ReturnToService=2
KillWait=5
NodeName=${node} NodeAddr=127.0.0.1 CPUs=64 RealMemory=64000
PartitionName=main Nodes=ALL Default=YES MaxTime=2:00:00 PriorityTier=1
PartitionName=urgent Nodes=ALL PriorityTier=2
PartitionName=closed Nodes=ALL State=DOWN
`;

/** Also points this process, and so its children, at the private Slurm and ssh configuration. */
export async function startCluster() {
  const folder = mkdtempSync(join(tmpdir(), 'molsemble-cluster-'));
  const inside = (name) => join(folder, name);
  for (const name of ['state', 'spool', 'bin', 'home']) mkdirSync(inside(name));
  const [sshPort, ...slurmPorts] = await freePorts(3);
  const node = hostname().split('.')[0];
  const daemons = new Map();
  const start = (name, args) =>
    daemons.set(name, execa(findOnPath(name), args, { reject: false, stdio: 'ignore', cwd: folder }));
  const end = async (name) => {
    daemons.get(name).kill();
    await daemons.get(name);
  };

  writeFileSync(inside('munge.key'), randomBytes(128), { mode: 0o600 });
  const mungeFiles = ['key', 'pid', 'seed', 'log'].map((kind) => `--${kind}-file=${inside(`munge.${kind}`)}`);
  start('munged', ['--foreground', '--force', `--socket=${inside('munge.socket')}`, ...mungeFiles]);
  await until(() => existsSync(inside('munge.socket')));

  writeFileSync(inside('slurm.conf'), slurmConf(folder, slurmPorts, node));
  process.env.SLURM_CONF = inside('slurm.conf');
  start('slurmctld', ['-D']);
  start('slurmd', ['-D', '-N', node]);

  for (const key of ['host_key', 'user_key'])
    await execa('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', inside(key)]);
  // Like a real login node, it greets the user and defines `module` for login shells only.
  writeFileSync(
    inside('home/.bash_profile'),
    'echo Welcome; module() { export LOADED=$2; }; export -f module\n',
  );
  writeFileSync(
    inside('sshd_config'),
    `ListenAddress 127.0.0.1:${sshPort}
    HostKey ${inside('host_key')}
    AuthorizedKeysFile ${inside('user_key.pub')}
    PidFile none
    StrictModes no
    UsePAM no
    PermitUserRC no
    PasswordAuthentication no
    KbdInteractiveAuthentication no
    SetEnv HOME=${inside('home')} SLURM_CONF=${inside('slurm.conf')} ${blasVariables.join(' ')}`,
  );
  // sshd does not start without this empty folder, which a machine that has never run it lacks.
  mkdirSync('/run/sshd', { recursive: true });
  start('sshd', ['-D', '-f', inside('sshd_config'), '-E', inside('sshd.log')]);
  writeFileSync(inside('known_hosts'), `cluster ${textOf(inside('host_key.pub'))}`);
  const sshWithOurConfig = `#!/bin/sh\nexec ${findOnPath('ssh')} -F ${inside('ssh_config')} "$@"\n`;
  writeFileSync(inside('bin/ssh'), sshWithOurConfig, { mode: 0o755 });
  process.env.PATH = inside('bin') + delimiter + process.env.PATH;

  const slurm = async (command, ...args) => (await execa(command, args, { cwd: folder })).stdout;
  const untilUp = () =>
    until(async () => /idle|mix|alloc/.test(await slurm('sinfo', '-h', '-o', '%t').catch(() => '')));
  await untilUp();

  const lines = [];
  /** An ssh alias that reaches the cluster through a line that a test can cut. */
  async function addHost(alias, { hostKeyAlias = 'cluster', more = '' } = {}) {
    const sockets = new Set();
    const line = {
      host: alias,
      connections: 0,
      isCut: false,
      cut() {
        line.isCut = true;
        for (const socket of sockets) socket.destroy();
      },
      mend: () => (line.isCut = false),
    };
    const server = createServer((client) => {
      if (line.isCut) return client.destroy();
      line.connections++;
      const upstream = connect(sshPort, '127.0.0.1');
      for (const socket of [client, upstream]) sockets.add(socket.setNoDelay().on('error', () => {}));
      client.pipe(upstream).pipe(client);
    });
    appendFileSync(
      inside('ssh_config'),
      `Host ${alias}
      HostName 127.0.0.1
      Port ${await listen(server.unref())}
      User ${userInfo().username}
      HostKeyAlias ${hostKeyAlias}
      IdentityFile ${inside('user_key')}
      IdentitiesOnly yes
      IdentityAgent none
      UserKnownHostsFile ${inside('known_hosts')}
      GlobalKnownHostsFile /dev/null
      ${more}\n`,
    );
    lines.push(line);
    return line;
  }

  return {
    node,
    slurm,
    addHost,
    newFolder: (prefix = 'test-') => mkdtempSync(inside(prefix)),
    /** The allocations, past and present, whose working directory lies in the folder. */
    async allocationsIn(workingFolder) {
      const rows = (await slurm('squeue', '-h', '-r', '-t', 'all', '-o', '%i|%T|%Z')).split('\n');
      return rows
        .filter((row) => row.includes(workingFolder))
        .map((row) => ({ id: row.split('|')[0], state: row.split('|')[1] }));
    },
    stopController: () => end('slurmctld'),
    async startController() {
      start('slurmctld', ['-D']);
      await untilUp();
    },
    async stop() {
      for (const line of lines) line.cut();
      try {
        await slurm('scancel', `--user=${userInfo().uid}`);
        await until(async () => (await slurm('squeue', '-h')) === '');
      } finally {
        for (const name of [...daemons.keys()].reverse()) await end(name);
        rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
      }
    },
  };
}
