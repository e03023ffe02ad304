// SIR: the system's identity, its counters, and the measurements that can be switched on.
import { formatDate, formatTime, HOUR_MILLIS } from '../../machine/calendar.js';
import { MILLISECOND, SECOND } from '../../machine/clock.js';
import { hex, zeroPadded } from '../../machine/digits.js';
import { MissingInterruptHandler } from '../../supervisor/io/device-faults.js';
import type { System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { channelPathOf } from '../devices/subchannel.js';
import { MESSAGES as COMMON } from '../messages.js';
import { SUPERVISOR_NAME } from '../tasks/map.js';
import { Counters } from './counters.js';
import { residenceOf } from './ipl.js';
import { DeviceMeasurement, ServiceMonitor } from './measurements.js';
import { MESSAGES } from './messages.js';

const MOST_TASKS = 512;

interface SirFunction {
  readonly form: string;
  readonly help: string;
  /** `value` is what follows the equals sign. */
  run(call: Call, value: string | undefined): string[];
}

function duration(micros: number): string {
  const millis = Math.floor(micros / MILLISECOND);
  const minutes = formatTime(millis % HOUR_MILLIS).slice(2);
  return `${zeroPadded(Math.floor(millis / HOUR_MILLIS), 4)}${minutes}.${zeroPadded(millis % 1000, 3)}`;
}

function identityLines(system: System): string[] {
  const { cpuId, name, iplTimeOfDay, parameters } = system;
  return [
    `CPUID     = ${cpuId}0000`,
    `PROCESSOR = ${cpuId.slice(8)}-EMU        LPAR      = ${name}`,
    `PROC-MODE = ESA             IPL(${residenceOf(system)?.cuu ?? '???'})    ${formatTime(iplTimeOfDay)}      ${formatDate(iplTimeOfDay)}`,
    'SYSTEM    = z/VSE           6.2.0       EMULATED',
    `            VSE/POWER       ${system.spooler ? 'ACTIVE' : 'NOT ACTIVE'}`,
    `IPL-PROC  = ${(parameters.get('IPL') ?? '').padEnd(16)}JCL-PROC  = $$JCL`,
    `SUPVR     = ${SUPERVISOR_NAME}        TURBO-DISPATCHER ACTIVE`,
  ];
}

function counterLines(system: System): string[] {
  const counts = system.component(Counters).sinceReset;
  const { cpuMicros, elapsedMicros } = counts;
  const dynamic = [...system.partitions.values()].filter(({ dynamicClass }) => dynamicClass).length;
  const mark = (now: number, most: number): string =>
    `${zeroPadded(now, 5)}           HIGH-MARK = ${zeroPadded(most, 5)}`;
  const count = (value: number): string => zeroPadded(value, 10);
  return [
    'CPU-ADDR. = 0000(IPL)   ACTIVE',
    `  ACTIVE  = ${duration(cpuMicros)}   WAIT = ${duration(Math.max(0, elapsedMicros - cpuMicros))}`,
    `CPU timings MEASUREMENT INTERVAL    ${duration(elapsedMicros)}`,
    `TASKS ATT.= ${mark(system.tasks.size, system.highMarks.tasks)}    MAX = ${zeroPadded(MOST_TASKS, 5)}`,
    `DYN.PARTS = ${mark(dynamic, system.highMarks.dynamicPartitions)}`,
    '',
    `LOCKS EXT.= ${count(counts.externalLocks)}      LOCKS INT.= ${count(counts.internalLocks)}`,
    `     FAIL = ${count(counts.externalFailures)}           FAIL = ${count(counts.internalFailures)}`,
    `LOCK I/O  = ${count(counts.lockFileIo)}      LOCK WRITE= ${count(counts.lockFileWrites)}`,
    `DEADLOCKS = ${count(counts.deadlocks)}`,
  ];
}

function reset({ system }: Call): string[] {
  system.component(Counters).reset();
  system.component(DeviceMeasurement).rows.clear();
  system.component(ServiceMonitor).rows.clear();
  return [];
}

/** Carries out ON and OFF. True if the value asks for a report instead. */
function switched(measurement: DeviceMeasurement | ServiceMonitor, what: string, value: string | undefined): boolean {
  if (value === 'ON') measurement.start();
  else if (value === 'OFF') measurement.stop();
  else if (!measurement.on && measurement.rows.size === 0) throw new Refusal(MESSAGES.notMeasured({ what }));
  return value === 'ON' || value === 'OFF';
}

function missingInterrupts(call: Call, value: string | undefined): string[] {
  const handler = call.system.component(MissingInterruptHandler);
  if (value !== undefined && /^\d{1,6}$/.test(value) && Number(value) > 0) handler.seconds = Number(value);
  else if (value !== undefined) handler.on = call.choice(value, ['ON', 'OFF']) === 'ON';
  return [`MIH = ${handler.on ? 'ON ' : 'OFF'}  INTERVAL = ${duration(handler.seconds * SECOND)}`];
}

const FUNCTIONS: Readonly<Record<string, SirFunction>> = {
  SYS: { form: 'SYS', help: 'WHAT DOES NOT CHANGE WHILE THE SYSTEM RUNS', run: ({ system }) => identityLines(system) },
  RESET: { form: 'RESET', help: 'SETS THE COUNTERS TO ZERO', run: reset },
  SMF: {
    form: 'SMF[,VSE][=ON|OFF|cuu]',
    help: 'I/O COUNTS AND TIMES BY DEVICE',
    run(call, value) {
      const measurement = call.system.component(DeviceMeasurement);
      return switched(measurement, 'SMF', value) ? [] : measurement.lines(value ? call.unit(value) : undefined);
    },
  },
  MON: {
    form: 'MON[=ON|OFF|partition]',
    help: 'DISPATCHES AND SERVICES BY PARTITION',
    run(call, value) {
      const monitor = call.system.component(ServiceMonitor);
      if (switched(monitor, 'MON', value)) return [];
      return monitor.lines(value === undefined || monitor.rows.has(value) ? value : call.partition(value).id);
    },
  },
  MIH: { form: 'MIH[=seconds|ON|OFF]', help: 'THE MISSING INTERRUPT INTERVAL', run: missingInterrupts },
  CHPID: {
    form: 'CHPID',
    help: 'THE CHANNEL PATHS',
    run: ({ system }) => [
      'CHPID CHLA SWLA LSN  CHPP     CHANNEL-PATH-DESCRIPTION',
      ...[...new Set(system.units.all.map(channelPathOf))].map(
        (id) => ` ${hex(id, 2).padEnd(25)}EMULATED-I/O CHANNEL (EIO)`,
      ),
    ],
  },
  HELP: {
    form: 'HELP',
    help: 'THIS LIST',
    run: () => Object.values(FUNCTIONS).map(({ form, help }) => `SIR ${form.padEnd(24)}${help}`),
  },
};
const SYNONYMS: Readonly<Record<string, string>> = { SYSLEVEL: 'SYS', '?': 'HELP', 'SMF,VSE': 'SMF' };
const NOT_SUPPORTED = /\b(CRWMSG|VENDOR|VTAPEBUF|NOSYM|FAST|COUNTER|BOUND)\b/;

function* sir(call: Call): Svc {
  const { field, system } = call;
  if (field === '') return call.say(...identityLines(system), ...counterLines(system));
  const lacking = NOT_SUPPORTED.exec(field);
  if (lacking) throw new Refusal(COMMON.notSupported({ what: `SIR ${lacking[1]}` }));
  const [, word, value] = /^([^=]*)(?:=(.*))?$/.exec(field) ?? [];
  const { form, run } = FUNCTIONS[call.choice(SYNONYMS[word] ?? word, Object.keys(FUNCTIONS))];
  if (value === '' || (value !== undefined && !form.includes('='))) throw call.invalid(value, []);
  call.say(...run(call, value));
}

export const SIR_COMMAND: Command = {
  name: 'SIR',
  operands: ['', ...Object.values(FUNCTIONS).map(({ form }) => form)],
  help: "Shows the system's identity, processor time, tasks and lock counters. SIR HELP explains the other forms.",
  run: sir,
};
