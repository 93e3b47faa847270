import { Screen } from '../../ui/layout.tsx';

export function WorkflowScreen() {
  return <Screen title="Workflow">{null}</Screen>;
}
