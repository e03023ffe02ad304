// QUERY and SYSDEF: the dispatcher's figures and the limits for data spaces.
import type { Operand } from '../../api/syntax/operands.js';
import { MILLISECOND } from '../../machine/clock.js';
import { KILOBYTE, type System } from '../../supervisor/system.js';
import type { Svc } from '../../supervisor/task.js';
import { type Call, type Command, Refusal } from '../command.js';
import { kilobytes } from '../format.js';
import { MESSAGES } from '../messages.js';
import { sizeOf } from '../tasks/allocation.js';
import { Counters } from './counters.js';

/** No program can create a data space here, so the limits are only kept and shown. */
class DataSpaceLimits {
  values = { DSIZE: 0, MAX: 256, PARTMAX: 16, COMMAX: 5, DFSIZE: 960 * KILOBYTE };
}

function dispatcherLines(system: System): string[] {
  const counts = system.component(Counters).sinceReset;
  const [elapsed, total, serial] = [counts.elapsedMicros, counts.cpuMicros, counts.nonParallelMicros].map((micros) =>
    Math.max(0, Math.floor(micros / MILLISECOND)),
  );
  const share = (serial / Math.max(1, total)).toFixed(3);
  const times = `${[0, serial, total].map((millis) => String(millis).padStart(11)).join('')}  ${share}`;
  const percent = (millis: number): string => `${Math.round((100 * millis) / Math.max(1, elapsed))}%`.padStart(4);
  return [
    ' CPU   STATUS    SPIN_TIME    NP_TIME TOTAL_TIME NP/TOT',
    `  00   ACTIVE  ${times}`,
    ' '.repeat(16) + '-'.repeat(40),
    `TOTAL          ${times}`,
    '',
    `              NP/TOT: ${share}      SPIN/(SPIN+TOT): 0.000`,
    ` OVERALL UTILIZATION: ${percent(total)}        NP UTILIZATION: ${percent(serial)}`,
    '',
    ` ELAPSED TIME SINCE LAST RESET: ${String(elapsed).padStart(12)}`,
  ];
}

function dataSpaceLines(system: System): string[] {
  const { DSIZE, MAX, PARTMAX, COMMAX, DFSIZE } = system.component(DataSpaceLimits).values;
  const row = (title: string, ...cells: readonly (string | number)[]): string =>
    title.padEnd(9) + cells.map((cell) => String(cell).padStart(10)).join('');
  return [
    row('', 'DSIZE', 'MAX', 'PARTMAX', 'COMMAX', 'DFSIZE'),
    row('DEFINED:', kilobytes(DSIZE), MAX, PARTMAX, COMMAX, kilobytes(DFSIZE)),
    row('ACTUAL:', kilobytes(0), 0, 0, 0),
  ];
}

function* query(call: Call): Svc {
  const subject = call.choice(call.words(1)[0], ['TD', 'DSPACE']);
  call.say(...(subject === 'TD' ? dispatcherLines : dataSpaceLines)(call.system));
}

function resetDispatcher(call: Call, settings: readonly Operand[]): void {
  for (const { keyword, text } of settings) {
    if (keyword !== undefined) throw new Refusal(MESSAGES.notSupported({ what: `SYSDEF TD,${keyword}=` }));
    call.choice(text, ['RESETCNT']);
  }
  call.system.component(Counters).reset();
}

function countOf(call: Call, text: string): number {
  if (!/^\d{1,5}$/.test(text)) throw call.invalid(text, []);
  return Number(text);
}

function defineDataSpaces(call: Call, settings: readonly Operand[]): void {
  const limits = call.system.component(DataSpaceLimits);
  const values = { ...limits.values };
  for (const { keyword, text } of settings) {
    const name = call.choice(keyword ?? text, ['DSIZE', 'DFSIZE', 'MAX', 'PARTMAX', 'COMMAX']);
    values[name] = name === 'DSIZE' || name === 'DFSIZE' ? sizeOf(call, text) : countOf(call, text);
  }
  limits.values = values;
}

function checkTaskOptions(call: Call, settings: readonly Operand[]): void {
  for (const { keyword, text } of settings) {
    if (call.choice(keyword ?? text, ['NTASKS', 'TASKS']) === 'TASKS') call.choice(text, ['OLD', 'ANY']);
    else if (text !== 'MAX') countOf(call, text);
  }
}

const DEFINITIONS = { TD: resetDispatcher, DSPACE: defineDataSpaces, SYSTEM: checkTaskOptions };

function* define(call: Call): Svc {
  const [first, ...settings] = call.operands;
  const subject = call.choice(call.word(first), ['TD', 'DSPACE', 'SYSTEM']);
  if (settings.length === 0) throw call.invalid(undefined);
  DEFINITIONS[subject](call, settings);
}

export const QUERY_COMMANDS: readonly Command[] = [
  {
    name: 'QUERY',
    operands: ['TD|DSPACE'],
    help: 'Shows the processor time in milliseconds since the last reset, or the limits for data spaces.',
    run: query,
  },
  {
    name: 'SYSDEF',
    operands: [
      'TD,RESETCNT',
      'DSPACE[,DSIZE=size][,MAX=n][,PARTMAX=n][,COMMAX=n][,DFSIZE=size]',
      'SYSTEM,NTASKS=n[,TASKS=OLD|ANY]',
    ],
    help: 'Resets the counters, or sets what QUERY DSPACE shows. SYSTEM is accepted without effect.',
    run: define,
  },
];
