import { Screen } from '../../ui/layout.tsx';

export function ResultsScreen({ run }: { run: string }) {
  return <Screen title="Results">{run}</Screen>;
}
