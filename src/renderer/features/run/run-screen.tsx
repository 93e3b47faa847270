import { Screen } from '../../ui/layout.tsx';

export function RunScreen({ run }: { run: string }) {
  return <Screen title="Run">{run}</Screen>;
}
