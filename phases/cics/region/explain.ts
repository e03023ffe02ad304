// What WHY says of a region beyond its locks.
import type { Area, Explainer } from '../../../src/api/index.js';
import type { CicsFile } from '../files/file.js';
import { sideOf } from '../storage/dsas.js';
import type { CicsTask } from '../tasks/task.js';
import type { Region } from './region.js';

const listed = (tasks: readonly CicsTask[]): string =>
  tasks.map(({ number, transaction }) => `${number} (${transaction})`).join(', ') || 'none';

export function explainerOf(region: Region): Explainer {
  const command = (text: string): string => `MSG ${region.vse.comreg.partition},DATA=CEMT ${text}`;
  const files = (): CicsFile[] => [...region.files.values()];
  const taskOf = (thread: string): CicsTask[] => region.tasks.filter(({ description }) => description === thread);
  return {
    waits: () => [
      ...files().flatMap((file) => explainClose(file, command)),
      ...region.tasks.flatMap((task) => explainTask(region, task, command)),
    ],
    timeout: (thread) => taskOf(thread).map(explainTimeout),
    release: (meaning, thread) =>
      thread === undefined
        ? files()
            .filter(({ acb }) => acb && meaning.includes(`file ${acb.attributes.cluster.name} (`))
            .flatMap((file) => explainOpenFile(file, command))
        : taskOf(thread).flatMap(({ number, definition }) => [
            'It is freed at the latest by the syncpoint or the end of that task.',
            `${command(`SET TASK(${number}) ${definition.spurge ? '' : 'FORCE'}PURGE`)} ends it, and backs it out.`,
          ]),
    get hasWork() {
      const { tasks } = region;
      return tasks.length > 0 && !tasks.some(({ suspension }) => suspension?.type === 'WTO');
    },
    get shutDownMessage() {
      return region.status === 'ACTIVE' && region.tasks.length === 0 ? 'CEMT PERFORM SHUTDOWN' : undefined;
    },
  };
}

function explainTimeout({ definition: { dtimout, spurge }, finishing, suspension }: CicsTask): string {
  if (finishing) return 'The waiting task is being backed out, so nothing times it out.';
  if (dtimout === undefined) return 'The waiting transaction has no DTIMOUT.';
  if (suspension && !suspension.canTimeOut) return `The task is in ${suspension.type}, which its DTIMOUT does not end.`;
  return `The waiting transaction has a DTIMOUT of ${dtimout} seconds${spurge ? '' : ', which SPURGE(NO) turns off'}.`;
}

function explainOpenFile({ name, openStatus, users, acb, sharesName }: CicsFile, command: Command): string[] {
  return [
    `CICS has it open for ${acb?.attributes.output ? 'output' : 'input'} as file ${name}.`,
    ...(sharesName
      ? ['With DSNSHARING the lock of a file that was open for output stays until the last is closed.']
      : []),
    openStatus === 'OPEN'
      ? `${command(`SET FILE(${name}) CLOSED`)} closes it.`
      : `Its close waits for CICS task ${listed(users)}.`,
  ];
}

type Command = (text: string) => string;

function explainClose({ name, openStatus, users }: CicsFile, command: Command): string[][] {
  if (openStatus !== 'CLOSEREQUEST' || users.length === 0) return [];
  return [
    [
      `The close of CICS file ${name} waits for task ${listed(users)}.`,
      'A task keeps a file open with a browse, a record read for update, or a change that is not committed.',
      `${command(`SET FILE(${name}) FORCECLOSE`)} purges it.`,
    ],
  ];
}

function explainTask(region: Region, task: CicsTask, command: Command): string[][] {
  const { type = '', name = '' } = task.suspension ?? {};
  const running = region.tasks.filter(({ stage }) => stage === 'started');
  const raiseStorage = (side: string): string => `${command(`SET DSAS ${side}LIMIT(n)`)} raises the limit.`;
  const explain = (...sentences: string[]): string[][] => [[`${task.description} waits:`, ...sentences]];
  if (type === 'TCLASS') {
    const members = region.tasks.filter((other) => other.stage !== 'class' && other.tranclass === name);
    return explain(
      `Its class ${name} is at its MAXACTIVE, with task ${listed(members)}.`,
      `${command(`SET TCLASS(${name}) MAXACTIVE(n)`)} raises the limit.`,
    );
  }
  if (type === 'MXT') {
    return explain(
      `The region is at its MXT of ${region.limits.mxt}, with task ${listed(running)}.`,
      `${command('SET SYSTEM MAXTASKS(n)')} raises the limit.`,
    );
  }
  if (type === 'SOS') return explain('No task starts while the region is short on storage.', raiseStorage(name));
  if (type.endsWith('DSA')) {
    const side = type.startsWith('E') ? 'above' : 'below';
    const bytesIn = (areas: ReadonlySet<Area>): number =>
      [...areas].reduce((sum, area) => sum + (sideOf(area) === side ? area.bytes.length : 0), 0);
    const [largest] = running.toSorted((a, b) => bytesIn(b.areas) - bytesIn(a.areas));
    const own = bytesIn(largest.areas);
    const shared = bytesIn(region.storage.shared);
    return explain(
      `The ${type} has no room.`,
      ...(own > 0 ? [`Task ${listed([largest])} has the most storage ${side} the line, ${own} bytes.`] : []),
      ...(shared > 0 ? [`GETMAIN SHARED has ${shared} bytes there, which no end of a task frees.`] : []),
      raiseStorage(side === 'above' ? 'EDSA' : 'DSA'),
    );
  }
  const strings = task.awaitedStrings;
  return strings ? explain(`All the strings of ${strings.owner} are in use, by task ${listed(strings.holders)}.`) : [];
}
