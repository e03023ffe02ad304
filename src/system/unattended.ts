// The end of a run without an operator. A monitor such as CICS never ends by itself, so when nothing else can go on
// it gets the message with which an operator would shut it down.
import { explainerOf } from '../api/cics/macros.js';
import type { Machine } from './machine.js';

export async function runUnattended(machine: Machine): Promise<void> {
  const told = new WeakSet<object>();
  const stopNextMonitor = (): boolean => {
    for (const { partitions, console } of machine.complex.systems.values()) {
      for (const partition of partitions.values()) {
        const monitor = explainerOf(partition);
        if (!monitor?.shutDownMessage || told.has(monitor)) continue;
        told.add(monitor);
        console.enter(`MSG ${partition.id},DATA=${monitor.shutDownMessage}`);
        return true;
      }
    }
    return false;
  };
  while ((await machine.run()) === 'idle' && stopNextMonitor());
}
