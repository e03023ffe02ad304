// Start-up. A cold start installs the groups of GRPLIST; a warm one, what the log says was installed.
// An emergency restart is a warm start that also backs out the units of work that have no end in the log.
import { type Macros, type Svc, VsamRc } from '../../../src/api/index.js';
import { type Definition, readGroupLists } from '../csd/index.js';
import type { CicsFile } from '../files/file.js';
import { MESSAGES } from '../messages.js';
import type { Limits } from '../region/interface.js';
import type { Region } from '../region/region.js';
import { DEFAULT_LIMITS } from '../region/sit.js';
import { taskNumberText } from '../tasks/task.js';
import { type Change, concludeUndo, undo } from './changes.js';
import type { LogRecord } from './log-records.js';

type Before = Extract<LogRecord, { kind: 'B' }>;

/** False if the region cannot start. Then the log is as it was. */
export function* startUp(region: Region): Svc<boolean> {
  const { vse, log, sit } = region;
  const records = yield* lastRun(region);
  if (!records) return false;
  const warm = records.length > 0;
  region.startType = !warm ? 'COLD' : records.some(({ kind }) => kind === 'E') ? 'WARM' : 'EMERGENCY';
  const remark = warm ? ', WITH THE DEFINITIONS OF THE LAST RUN' : `, WITH GRPLIST ${sit.grplist.join(' ')}`;
  region.say(MESSAGES.starting, { type: region.startType, remark });
  if (!(yield* setLimits(region, warm ? records.findLast((record) => record.kind === 'L')?.limits : undefined))) {
    return false;
  }
  const kept = records.flatMap((record) => (record.kind === 'D' ? [record.definition] : []));
  for (const definition of warm ? kept : yield* coldDefinitions(region)) {
    const reason = yield* region.install(definition);
    if (reason) region.say(MESSAGES.notInstalled, { type: definition.type, name: definition.name, reason });
  }
  if (!(yield* backOut(region, inFlight(records)))) return false;
  for (const file of region.files.values()) {
    const { opentime, status } = file.definition;
    if (opentime === 'STARTUP' && status === 'ENABLED') yield* region.opener.call(vse, (own) => file.openDataSet(own));
  }
  yield* log.writer.call(vse, (own) => log.checkpoint(own));
  region.status = 'ACTIVE';
  region.say(MESSAGES.ready, {});
  region.active.post();
  return true;
}

/** The records that this start goes by: none for a cold one. Nothing if they are needed and cannot be read. */
function* lastRun(region: Region): Svc<LogRecord[] | undefined> {
  const { vse, log, sit } = region;
  const records = yield* log.writer.call(vse, (own) => log.open(own));
  if (typeof records === 'string') {
    return sit.start === 'COLD' ? [] : void region.say(MESSAGES.logFailed, { reason: records });
  }
  const owner = records.find((record) => record.kind === 'K')?.applid;
  if (owner === sit.applid && sit.start === 'AUTO') return records;
  const count = inFlight(records).length;
  if (count > 0 && owner === sit.applid) region.say(MESSAGES.forgotten, { count });
  else if (count > 0) yield* log.writer.call(vse, (own) => log.giveUp(own, `${owner} NEEDS IT FOR ITS RESTART`));
  return [];
}

/** An override wins over what the last run had. A limit for which there is no storage gives way to the default. */
function* setLimits(region: Region, kept: Limits | undefined): Svc<boolean> {
  for (const name of Object.keys(DEFAULT_LIMITS) as (keyof Limits)[]) {
    const value = region.sit[name] ?? (kept ?? DEFAULT_LIMITS)[name];
    let reason = yield* region.setLimit(name, value);
    if (reason && value > DEFAULT_LIMITS[name]) {
      region.say(MESSAGES.wrongOverride, { problem: reason, text: `${name.toUpperCase()}=${value / 1024}K` });
      reason = yield* region.setLimit(name, DEFAULT_LIMITS[name]);
    }
    if (reason) {
      region.say(MESSAGES.noStorage, { reason });
      return false;
    }
  }
  return true;
}

function* coldDefinitions({ vse, sit }: Region): Svc<readonly Definition[]> {
  const { definitions, messages } = yield* readGroupLists(vse, sit.grplist);
  for (const message of messages) vse.wto(message);
  return definitions;
}

/** Latest first. */
function inFlight(records: readonly LogRecord[]): Before[] {
  const ended = new Set<number>();
  return records.toReversed().filter((record): record is Before => {
    if (record.kind === 'C') ended.add(record.task);
    return record.kind === 'B' && !ended.has(record.task);
  });
}

function* backOut(region: Region, changes: readonly Before[]): Svc<boolean> {
  const { vse } = region;
  const files = [...new Set(changes.map(({ change }) => change.file))].flatMap((name) => region.files.get(name) ?? []);
  for (const file of files) if (!(yield* openForBackout(region, file))) return false;
  const counts = new Map<number, { transaction: string; count: number }>();
  for (const { task, transaction, change } of changes) {
    const file = region.files.get(change.file);
    const undone = file ? concludeUndo(region, file, change, yield* undoAlone(region, vse, file, change)) : 0;
    counts.set(task, { transaction, count: (counts.get(task)?.count ?? 0) + undone });
  }
  for (const [task, values] of counts) region.say(MESSAGES.backedOut, { task: taskNumberText(task), ...values });
  for (const file of files) yield* region.opener.call(vse, (own) => file.closeDataSet(own));
  return true;
}

function* openForBackout(region: Region, file: CicsFile): Svc<boolean> {
  const { vse, applid } = region;
  const { status } = file.definition;
  while (yield* region.opener.call(vse, (own) => file.openDataSet(own))) {
    let reply = '';
    while (!['RETRY', 'GO', 'CANCEL'].includes(reply)) {
      reply = (yield* vse.wtor(MESSAGES.backoutBlocked({ applid, file: file.name }))).trim().toUpperCase();
    }
    file.setStatus(reply === 'GO' ? 'DISABLED' : status);
    if (reply !== 'RETRY') return reply === 'GO';
  }
  return true;
}

function* undoAlone(region: Region, vse: Macros, file: CicsFile, change: Change): Svc<string | undefined> {
  const { acb } = file;
  if (!acb) return 'THE FILE IS NOT OPEN';
  const rpl = vse.vsam.rpl(acb);
  const rc = yield* undo(region, file, rpl, change);
  yield* vse.vsam.freeRpl(acb, rpl);
  return rc === VsamRc.done ? undefined : rpl.reason;
}
