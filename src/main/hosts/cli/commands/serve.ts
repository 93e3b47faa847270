import { type Command, InvalidArgumentError } from 'commander';

function parsePort(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text);
  throw new InvalidArgumentError('Give a whole number up to 65535.');
}

export function register(program: Command): void {
  program
    .command('serve')
    .summary('give the app to a browser')
    .description('Gives the app to a browser, and prints its address.')
    .argument('[run]', 'the folder of a run to show')
    .option('--port <n>', 'the port on 127.0.0.1 (default: any free one)', parsePort)
    .addHelpText(
      'after',
      `
Only this machine can connect, and only with the token in the address.
To use the app on a cluster, tunnel the port from your own computer:

  ssh -L 8400:127.0.0.1:8400 cluster
  molsemble serve --port 8400`,
    )
    .action(async (run: string | undefined, options: { port?: number }) => {
      const { serve } = await import('../../web/serve.ts');
      await serve(run, options.port ?? 0);
    });
}
