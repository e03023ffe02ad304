// Reads a deck with the grammars of POWER, job control and the phases that it runs.
import type { CardFinding } from '../../api/phase.js';
import { checkJobControl, type Reference } from '../../jobcontrol/index.js';
import { checkJecl, isPowerCommand } from '../../power/index.js';
import type { LoadedModule, Phases } from '../phases.js';

/** Both count their cards from 0 within the deck. */
export interface DeckSurvey {
  readonly findings: readonly CardFinding[];
  readonly references: readonly Reference[];
}

const END_OF_JOB = '/&';

/** Loads only the phases that the deck runs. */
async function modulesFor(cards: readonly string[], phases: Phases): Promise<Map<string, LoadedModule | undefined>> {
  const names = new Set(
    cards.flatMap((card) => /^(?:\/\/)? *EXEC +(?:PGM=)?([^ ,]+)/i.exec(card)?.[1].toUpperCase() ?? []),
  );
  return new Map(await Promise.all([...names].map(async (name) => [name, await phases.module(name)] as const)));
}

/** The cards are text without trailing blanks. */
export async function surveyDeck(
  cards: readonly string[],
  phases: Phases,
  standIns: ReadonlyMap<string, number>,
): Promise<DeckSurvey> {
  const jecl = checkJecl(cards);
  const jobEnds = new Set(jecl.jobs.map(({ end }) => end));
  const includes = new Set(jecl.members.map(({ card }) => card));
  // What POWER hands to job control, and where each card stands in the deck.
  const stream: string[] = [];
  const origins: number[] = [];
  const insertions = new Set<number>();
  const pass = (card: string, origin: number): void => {
    stream.push(card);
    origins.push(origin);
  };
  for (const [index, card] of cards.entries()) {
    if (jobEnds.has(index) && !stream.at(-1)?.startsWith(END_OF_JOB)) pass(END_OF_JOB, index - 1);
    if (includes.has(index)) insertions.add(stream.length);
    if (!jecl.taken.has(index)) pass(card, index);
  }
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
export function membersIn(cards: readonly string[]): Map<string, string[]> {
  const members = new Map<string, string[]>();
  let member: string[] | undefined;
  for (const card of cards) {
    const name = member ? undefined : /^ *CA[A-Z]* +([\w@#$]+\.[\w@#$]+)(?: |$)/i.exec(card)?.[1];
    if (name) members.set(name.toUpperCase(), (member = []));
    else if (card.startsWith('/+')) member = undefined;
    else member?.push(card);
  }
  return members;
}
