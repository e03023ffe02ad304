// DFHSIP: the main task of a CICS region. It attaches the subtasks, starts the region up, and waits to shut it down.
import { type AttachedTask, type CardReport, dataCards, type Macros, type Svc } from '../../src/api/index.js';
import { MESSAGES } from './messages.js';
import { startUp } from './recovery/restart.js';
import { OperatorConsole } from './region/console.js';
import { Servant } from './region/events.js';
import { explainerOf } from './region/explain.js';
import { Region } from './region/region.js';
import { readOverrides, readsSysipt } from './region/sit.js';
import { statisticsReport } from './statistics/index.js';

const ReturnCode = { normal: 0, immediate: 4, failed: 12 } as const;

export default function* dfhsip(vse: Macros): Svc<number> {
  const region = yield* newRegion(vse);
  const subtasks = attachSubtasks(region);
  vse.monitor.explainWith(explainerOf(region));
  try {
    if (!(yield* startUp(region))) return ReturnCode.failed;
    yield* vse.wait([region.ending, ...subtasks.map(([, { ended }]) => ended)], 'CEMT PERFORM SHUTDOWN');
    const [name] = subtasks.find(([, { ended }]) => ended.posted) ?? [];
    if (name !== undefined) {
      region.say(MESSAGES.subtaskFailed, { name });
      return ReturnCode.failed;
    }
    if (!region.immediate) yield* shutDown(region);
    region.say(MESSAGES.ended, { kind: region.immediate ? 'IMMEDIATE' : 'NORMAL' });
    return region.immediate ? ReturnCode.immediate : ReturnCode.normal;
  } finally {
    region.stop();
  }
}

function* newRegion(vse: Macros): Svc<Region> {
  const cards: string[] = [];
  for (let card; readsSysipt(vse.parm) && (card = yield* vse.readCard());) {
    cards.push(vse.codepage.printable(card).trimEnd());
  }
  const { sit, findings, withoutEffect } = readOverrides(vse.parm, cards);
  const region = new Region(vse, sit);
  for (const card of cards) yield* vse.print(card);
  for (const { card, text } of findings) {
    region.say(MESSAGES.wrongOverride, { problem: text, text: cards[card] ?? `PARM='${vse.parm}'` });
  }
  if (withoutEffect.size > 0) region.say(MESSAGES.withoutEffect, { keywords: [...withoutEffect].join(' ') });
  return region;
}

/** In the order of a real region, in which QR is the fourth. DFHEVID2 is for the auxiliary trace, and gets no work. */
function attachSubtasks(region: Region): [name: string, AttachedTask][] {
  const servers: [string, { serve(vse: Macros): Svc }][] = [
    ['EVA10MST', new OperatorConsole(region)],
    ['DFHEVID2', new Servant('the auxiliary trace')],
    ['DFHEVID1', region.loader],
    ['DFHEVID1', region.manager],
    ['DFHEVID0', region.log.writer],
    ['DFHSKTSK', region.opener],
  ];
  return servers.map(([name, server]) => [name, region.vse.attach(name, (own) => server.serve(own))]);
}

/** No task is left. The files keep their status, so that a warm start finds them as they were. */
function* shutDown(region: Region): Svc {
  const { vse, opener, log } = region;
  region.status = 'FINALQUIESCE';
  for (const file of region.files.values()) yield* opener.call(vse, (own) => file.closeDataSet(own));
  yield* log.noteShutdown(vse);
  yield* vse.newPage();
  for (const line of statisticsReport(region, vse.timeOfDay)) yield* vse.print(line);
}

export function check(cards: readonly string[], parm: string | undefined): CardReport {
  const { data, cardsRead } = dataCards(readsSysipt(parm) ? cards : []);
  const { findings } = readOverrides(parm, data);
  return {
    findings: findings.map((finding) =>
      finding.card < 0 ? { ...finding, column: 1, text: `PARM: ${finding.text}` } : finding,
    ),
    cardsRead,
  };
}
