import { Screen } from '../../ui/layout.tsx';

export function SystemsScreen() {
  return <Screen title="Systems">{null}</Screen>;
}
