// The commands that start, stop and cut short partitions and device tasks.
import type { Operand } from '../../api/syntax/operands.js';
import type { DeviceClass } from '../../machine/device.js';
import { parseCuu, type Unit } from '../../supervisor/io/units.js';
import { partitionDigit, STATIC_PARTITIONS } from '../../supervisor/partition.js';
import type { System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import type { DeviceTask } from '../device-task.js';
import { OFFLOAD_FUNCTIONS, OffloadTask } from '../offload.js';
import type { Power } from '../power.js';
import { type SpooledDevices, SpooledPartition } from '../spooled-partition.js';
import { HIGHEST_NUMBER } from '../store/queues.js';
import { ReaderTask, WriterTask } from '../unit-record-tasks.js';
import { address, classesValue, classValue, matching, nameValue, numberIn, oneOf } from '../values.js';
import { answer, deviceOf, Refusal, type Request } from './request.js';
import { type Filter, filterOf, queuesOf } from './selection.js';

const DEVICE_CLASSES = { RDR: 'reader', LST: 'printer', PUN: 'punch' } as const;

/** What is spooled where no READER, PRINTERS or PUNCHES statement says otherwise. */
export function standardDevices({ units }: System): SpooledDevices {
  const at = (cuu: number, deviceClass: DeviceClass): Unit[] => {
    const unit = units.at(cuu);
    return unit?.device.deviceClass === deviceClass ? [unit] : [];
  };
  return { reader: at(0xfec, 'reader')[0], printers: at(0xfee, 'printer'), punches: at(0xfed, 'punch') };
}

function findPartition(power: Power, id: string): SpooledPartition | undefined {
  return [...power.partitions.values()].find(({ partition }) => partition.id === id);
}

export function spooledPartition(power: Power, id: string): SpooledPartition {
  const partition = findPartition(power, id);
  if (!partition) throw new Refusal(`${id} is not a partition that POWER controls`);
  return partition;
}

function deviceTask(power: Power, operand: Operand): DeviceTask {
  const unit = power.system.units.at(address(operand));
  const found = unit && power.deviceTasks.get(unit);
  if (!found) throw new Refusal(`no task is started on ${operand.text}`);
  return found;
}

function partitionOrDevice(power: Power, operand: Operand): SpooledPartition | DeviceTask {
  if (parseCuu(operand.text) !== undefined) return deviceTask(power, operand);
  return spooledPartition(power, matching(operand, /^[A-Z][A-Z0-9]$/, 'a partition or a device address'));
}

function requireRunning(power: Power): void {
  if (power.ending) throw new Refusal('POWER is ending');
}

function startOnDevice(power: Power, task: DeviceTask): void {
  const { unit } = task;
  const user = [...power.system.partitions.values()].find((partition) => partition.units.namesOf(unit).length > 0);
  const name = power.deviceTasks.get(unit)?.name ?? user?.id;
  requireRunning(power);
  if (name) throw new Refusal(`${unit.cuu} is in use by ${name}`);
  task.start();
}

/** `devices` is what the autostart statements name. */
export function* start({ power, operands }: Request, devices?: SpooledDevices): Svc {
  const what = oneOf(operands.next(), ['RDR', 'LST', 'PUN', ...STATIC_PARTITIONS]);
  if (what !== 'RDR' && what !== 'LST' && what !== 'PUN') {
    const classes = operands.optional(classesValue) ?? partitionDigit(what);
    operands.end();
    startPartition(power, what, classes, devices);
    return devices ? undefined : answer(power, 1, 'START');
  }
  const unit = deviceOf(power.system, operands.next(), DEVICE_CLASSES[what]);
  const classes = operands.optional(what === 'RDR' ? classValue : classesValue) ?? 'A';
  operands.end();
  startOnDevice(
    power,
    what === 'RDR' ? new ReaderTask(power, unit, what, classes) : new WriterTask(power, unit, what, classes),
  );
}

function startPartition(power: Power, id: string, classes: string, given: SpooledDevices | undefined): void {
  const { system, knownDevices } = power;
  const partition = system.partitions.get(id);
  const devices = given ?? knownDevices.get(id) ?? standardDevices(system);
  requireRunning(power);
  if (!partition) throw new Refusal(`${id} has no storage; give it some with ALLOC`);
  if (partition === power.mainTask.partition) throw new Refusal(`POWER itself runs in ${id}`);
  const started = power.partitions.get(partition);
  if (started?.stopping) throw new Refusal(`${id} is stopping; start it when its job has ended`);
  if (started) throw new Refusal(`${id} is started already; PALTER ${id},classes changes its classes`);
  knownDevices.set(id, devices);
  power.partitions.set(partition, new SpooledPartition(power, partition, classes, devices));
  if (partition.mainTask) partition.started.post();
  else system.startJobControl?.(partition);
}

export function* stop({ power, operands }: Request): Svc {
  const target = partitionOrDevice(power, operands.next());
  const atEnd = operands.optional((operand) => oneOf(operand, ['EOJ']));
  operands.end();
  if (target instanceof SpooledPartition) target.stopping = true;
  else target.stop(atEnd === undefined);
  answer(power, 1, 'STOP');
  power.dispatch();
}

export function* flush({ task, power, operands }: Request): Svc {
  const target = partitionOrDevice(power, operands.next());
  const hold = operands.optional((operand) => oneOf(operand, ['HOLD'])) !== undefined;
  operands.end();
  const flushed =
    target instanceof SpooledPartition
      ? target.flush(hold ? 'hold' : 'retire')
      : target instanceof WriterTask && target.flush(hold);
  if (flushed) yield* power.queues.save(task);
  else answer(power, 0, 'FLUSH');
}

export function* cancel({ power, operands }: Request): Svc {
  const name = nameValue(operands.next());
  const number = operands.optional((operand) => numberIn(operand, 1, HIGHEST_NUMBER));
  operands.end();
  const running = [...power.partitions.values()].filter(
    ({ entry }) => entry?.name === name && entry.number === (number ?? entry.number),
  );
  if (running.length > 1) throw new Refusal(`${running.length} jobs named ${name} are running; give the number too`);
  if (!running[0]?.flush('retire')) answer(power, 0, 'CANCEL');
}

export function* go({ power, operands }: Request): Svc {
  const target = deviceTask(power, operands.next());
  operands.end();
  if (!(target instanceof WriterTask && target.go())) throw new Refusal(`${target.name} is not waiting for forms`);
}

export function* vary({ power, operands }: Request): Svc {
  oneOf(operands.next(), ['DYNC']);
  const enabled = oneOf(operands.next(), ['ENAB', 'DISAB']) === 'ENAB';
  const letters = matching(operands.next(), /^[A-Z]+$/, 'dynamic classes, or ALL');
  operands.end();
  const { byLetter } = power.dynamicClasses;
  const unknown = letters !== 'ALL' && [...letters].find((letter) => !byLetter.has(letter));
  if (unknown) throw new Refusal(`${unknown} is not a dynamic class`);
  for (const each of byLetter.values()) if (letters === 'ALL' || letters.includes(each.letter)) each.enabled = enabled;
  answer(power, 1, 'VARY');
  power.dispatch();
}

export function* offload({ power, operands }: Request): Svc {
  const offloadFunction = oneOf(operands.next(), OFFLOAD_FUNCTIONS);
  const queues = queuesOf(operands.next());
  const unit = deviceOf(power.system, operands.next(), 'tape');
  operands.take({ LTAPE: (operand) => oneOf(operand, ['NO']) });
  // The place of the tape density, which a cartridge does not have.
  if (operands.peek().kind === 'omitted') operands.next();
  const byClasses = (): Filter => {
    const classes = operands.optional((operand) => (operand.text === '*' ? undefined : classesValue(operand)));
    return (entry) => classes?.includes(entry.class) ?? true;
  };
  const selects = offloadFunction === 'SELECT' ? filterOf(operands, true) : byClasses();
  operands.end();
  startOnDevice(power, new OffloadTask(power, unit, { function: offloadFunction, queues, selects }));
}

export function* end({ power, operands }: Request): Svc {
  const immediately = operands.optional((operand) => oneOf(operand, ['IMM'])) !== undefined;
  operands.end();
  answer(power, 1, 'END');
  power.end(immediately);
}
