// Reads a deck with the grammars of POWER, job control and the phases that it runs.
import type { CardFinding } from '../../api/phase.js';
import { checkJobControl, type Reference } from '../../jobcontrol/index.js';
import { LazyList } from '../../machine/indexed.js';
import { checkJecl, type JeclReport, isPowerCommand } from '../../power/index.js';
import type { LoadedModule, Phases } from '../phases.js';

/** Both count their cards from 0 within the deck. */
export interface DeckSurvey {
  readonly findings: readonly CardFinding[];
  readonly references: readonly Reference[];
}

const END_OF_JOB = '/&';

/** Loads only the phases that the deck runs. */
async function modulesFor(cards: Iterable<string>, phases: Phases): Promise<Map<string, LoadedModule | undefined>> {
  const names = new Set<string>();
  for (const card of cards) {
    const name = /^(?:\/\/)? *EXEC +(?:PGM=)?([^ ,]+)/i.exec(card)?.[1];
    if (name) names.add(name.toUpperCase());
  }
  return new Map(await Promise.all([...names].map(async (name) => [name, await phases.module(name)] as const)));
}

/** What POWER hands to job control. */
interface JobStream {
  readonly stream: LazyList<string>;
  /** Where each card stands in the deck. A /& that POWER supplies counts as its job's last card. */
  readonly origins: Int32Array;
  readonly insertions: ReadonlySet<number>;
}

function jobStreamOf(cards: LazyList<string>, { jobs, members, taken }: JeclReport): JobStream {
  const includes = new Set(members.map(({ card }) => card));
  const origins = new Int32Array(cards.length + jobs.length);
  const supplied = new Uint8Array(origins.length);
  const insertions = new Set<number>();
  let length = 0;
  let jobHasEnded = false;
  for (let index = 0, job = 0; index < cards.length; index++) {
    if (jobs[job]?.end === index) {
      job++;
      if (!jobHasEnded) {
        supplied[length] = 1;
        origins[length++] = index - 1;
      }
      jobHasEnded = true;
    }
    if (includes.has(index)) insertions.add(length);
    if (taken.has(index)) continue;
    origins[length++] = index;
    jobHasEnded = cards.make(index).startsWith(END_OF_JOB);
  }
  const stream = new LazyList(length, (index) => (supplied[index] ? END_OF_JOB : cards.make(origins[index])));
  return { stream, origins, insertions };
}

/** The cards are text without trailing blanks. */
export async function surveyDeck(
  cards: LazyList<string>,
  phases: Phases,
  standIns: ReadonlyMap<string, number>,
): Promise<DeckSurvey> {
  const jecl = checkJecl(cards);
  const { stream, origins, insertions } = jobStreamOf(cards, jecl);
  const modules = await modulesFor(stream, phases);
  const report = checkJobControl(stream, {
    phases: phases.loader.names,
    standIns,
    insertions,
    isPowerCommand,
    checkOf: (name) => modules.get(name)?.check,
    failureOf: (name) => modules.get(name)?.failure,
  });
  const inDeck = <Item extends { readonly card: number }>(item: Item): Item => ({ ...item, card: origins[item.card] });
  const ownChain = report.references.flatMap((reference) => (reference.kind === 'sublibrary' ? reference.name : []));
  const members = jecl.members.map(({ card, column, name, type, sublibraries }): Reference => {
    return {
      card,
      column,
      kind: 'member',
      name: `${name}.${type}`,
      chain: sublibraries.length > 0 ? sublibraries : ownChain,
    };
  });
  return {
    findings: [...jecl.findings, ...report.findings.map(inDeck)],
    references: [...jecl.references, ...members, ...report.references.map(inDeck)],
  };
}

/** The members that a deck catalogs with the librarian, by NAME.TYPE, each with its cards. */
export function membersIn(cards: LazyList<string>): Map<string, LazyList<string>> {
  const members = new Map<string, LazyList<string>>();
  for (let index = 0; index < cards.length; index++) {
    const name = /^ *CA[A-Z]* +([\w@#$]+\.[\w@#$]+)(?: |$)/i.exec(cards.make(index))?.[1];
    if (!name) continue;
    const first = index + 1;
    index = cards.seek((card) => card.startsWith('/+'), first);
    members.set(name.toUpperCase(), cards.slice(first, index));
  }
  return members;
}
