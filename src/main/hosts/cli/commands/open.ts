import { packageRoot } from '../../../platform/paths.ts';

/** What `molsemble` does without a command. */
export async function openApp(): Promise<void> {
  const { launchDesktop } = await import('../launch-desktop.ts');
  const outcome = await launchDesktop(packageRoot);
  if ('exitCode' in outcome) return void (process.exitCode = outcome.exitCode);
  console.error(`${outcome.obstacle}, so the app is served to your browser instead.`);
  const { serve } = await import('../../web/serve.ts');
  await serve(undefined, 0);
}
