import { Screen } from '../../ui/layout.tsx';

export function SettingsScreen() {
  return <Screen title="Settings">{null}</Screen>;
}
