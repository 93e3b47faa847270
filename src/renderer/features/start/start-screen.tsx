import { Screen } from '../../ui/layout.tsx';

export function StartScreen() {
  return <Screen title="Start">{null}</Screen>;
}
