// A runner for tests to kill: runs the launches in its argument, and prints their endings.
import { createExecutor } from '../../src/main/executors/index.ts';

const { options, launches } = JSON.parse(process.argv[2]);
const executor = await createExecutor(options);
const watch = { signal: new AbortController().signal, onQueueState() {} };
console.log(JSON.stringify(await Promise.all(launches.map((launch) => executor.run(launch, watch)))));
await executor.close();
