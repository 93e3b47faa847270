import { Screen } from '../../ui/layout.tsx';

export function ConformersScreen({ run }: { run: string }) {
  return <Screen title="Conformers">{run}</Screen>;
}
