// WHY: a command that no real system has.
import type { Partition } from '../../supervisor/partition.js';
import type { Command } from '../command.js';
import { explainTasks, type Explanation, Refusals } from './explain.js';
import { MESSAGES } from './messages.js';

export { explainRefusal, explainTasks, type Explanation, Refusals } from './explain.js';
export { describeState, describeTask, isDeadlocked } from './holders.js';

export const WHY_COMMAND: Command = {
  name: 'WHY',
  operands: ['[partition]'],
  help: 'Says who waits for or was last refused a lock or a file, who holds it, and what would free it.',
  *run(call) {
    const [id] = call.words(1);
    const refusals = call.system.complex.component(Refusals);
    const explain = (partition: Partition): Explanation[] => {
      const refusal = refusals.lastIn(partition);
      return [...explainTasks(partition, id === undefined), ...(refusal ? [refusal] : [])];
    };
    const partitions = id === undefined ? [...call.system.partitions.values()] : [call.partition(id)];
    const explanations = partitions.flatMap(explain);
    if (explanations.length === 0) call.say(MESSAGES.nothing());
    for (const sentences of explanations) call.say(MESSAGES.explanation({ text: sentences.join('\n') }));
  },
};
