// `vse check`: finds the faults in decks, and what they need that the installation lacks. It changes nothing.
import path from 'node:path';
import type { CardFinding } from '../../api/phase.js';
import { type Reference, withoutSecrets } from '../../jobcontrol/index.js';
import { Codepage } from '../../machine/codepage.js';
import { hex } from '../../machine/digits.js';
import { imageKind } from '../../machine/disk/image-kind.js';
import { HostError } from '../../machine/errors.js';
import { type HostFiles, withFile } from '../../machine/host-files.js';
import { readCards } from '../../machine/host-text.js';
import type { LazyList } from '../../machine/indexed.js';
import { deckBytes, type DeckSource } from '../decks.js';
import { DEFINITION_FILE } from '../definition.js';
import { addressOf, type Attachment } from '../hardware.js';
import { HOST_FILES } from '../host.js';
import { defaultInstallation, type Installation, openFolder } from '../installation.js';
import { Machine } from '../machine.js';
import type { MachineOptions } from '../options.js';
import { Phases } from '../phases.js';
import { keyOf, lacking, wanted } from './inventory.js';
import { membersIn, surveyDeck } from './survey.js';

/** What the decks need of an installation, to which these disks are added. */
export interface Inquiry {
  readonly needs: readonly Reference[];
  readonly disks: readonly Attachment[];
  readonly codepage?: string;
}

export interface CheckOptions extends Pick<MachineOptions, 'system' | 'attach' | 'phases' | 'standIns' | 'codepage'> {
  /** Has the process that holds the installation call `lackingIn`. Resolves to nothing if there is none to ask. */
  readonly askHolder?: (inquiry: Inquiry) => Promise<readonly string[] | undefined>;
}

export interface Finding {
  readonly file: string;
  /** Both from 1. */
  readonly line: number;
  readonly column: number;
  readonly severity: 'error' | 'warning';
  readonly text: string;
  /** The card at that line, without any password. */
  readonly card: string;
}

interface Deck {
  readonly name: string;
  readonly cards: LazyList<string>;
  readonly findings: CardFinding[];
}

type DeckReference = Reference & { readonly deck: Deck };

function read(files: HostFiles, source: DeckSource, codepage: Codepage): Deck {
  const { name, bytes } = deckBytes(files, source);
  const findings: CardFinding[] = [];
  const cards = readCards(bytes, codepage, ({ line, column, text }) =>
    findings.push({ card: line - 1, column, severity: 'error', text }),
  );
  const texts = cards.texts(codepage);
  if (texts.seek((text) => text !== '') === texts.length) throw new HostError(`${name}: the deck is empty`);
  return { name, cards: texts, findings };
}

function describeLack(reference: Reference): string {
  const provision = '--provision creates it';
  switch (reference.kind) {
    case 'device':
      return `there is no device at ${hex(reference.address, 3)}; --attach and --provision add disks and tape drives`;
    case 'label':
      return `there is no DLBL for the catalog ${reference.name}; add one, or use --provision`;
    case 'member':
      return `there is no ${reference.name.endsWith('.PROC') ? 'procedure' : 'member'} ${reference.name}; catalog it with LIBR, or add its sublibrary with LIBDEF`;
    case 'space':
      return `${reference.catalog ?? 'the master catalog'} has no space on ${reference.name}; DEFINE SPACE, or ${provision}`;
    default:
      return `there is no ${reference.kind} ${reference.name}; ${provision}`;
  }
}

async function survey(decks: readonly Deck[], options: CheckOptions): Promise<DeckReference[]> {
  const phases = new Phases(options.phases);
  const standIns = new Map(Object.entries(options.standIns ?? {}).map(([phase, rc]) => [phase.toUpperCase(), rc]));
  const references: DeckReference[] = [];
  for (const deck of decks) {
    const found = await surveyDeck(deck.cards, phases, standIns);
    const spot = { card: 0, column: 1, deck, defines: true };
    for (const finding of found.findings) deck.findings.push(finding);
    for (const reference of found.references) references.push({ ...reference, deck });
    for (const name of membersIn(deck.cards).keys()) references.push({ ...spot, kind: 'member', name });
    for (const { cuu } of options.attach ?? []) references.push({ ...spot, kind: 'device', address: addressOf(cuu) });
  }
  return references;
}

/** IPLs a copy of the installation, which must not change meanwhile. Gives the `keyOf` each need that it lacks. */
export async function lackingIn(
  installation: Installation,
  { needs, disks, codepage }: Inquiry,
  files: HostFiles,
): Promise<string[]> {
  const attach = disks.map((disk) => ({ ...disk, readOnly: true }));
  const machine = new Machine({ codepage, attach }, { files, installation: installation.fork() });
  try {
    machine.unattended = true;
    if (needs.length === 0) return [];
    return (await machine.perform(await machine.ipl(), (task) => lacking(task, needs))).map(keyOf);
  } finally {
    machine.close();
  }
}

async function lackingInFolder(system: string | undefined, inquiry: Inquiry, files: HostFiles): Promise<string[]> {
  // A folder that holds no installation yet would get the default one.
  const exists = system !== undefined && files.kind(path.join(system, DEFINITION_FILE));
  const installation = exists ? openFolder(files, system) : defaultInstallation();
  return lackingIn(installation, inquiry, files).finally(() => installation.close());
}

function warnOfLacks(decks: readonly Deck[], references: readonly DeckReference[], missing: ReadonlySet<string>): void {
  const created = new Set(references.filter(({ defines }) => defines).map(keyOf));
  // Space is not worth a word while its volume or catalog is missing, or is yet to be made by the decks.
  const isImplied = (reference: Reference): boolean =>
    reference.kind === 'space' &&
    [`volume ${reference.name}`, `catalog ${reference.catalog}`].some((key) => missing.has(key) || created.has(key));
  for (const deck of decks) {
    for (const lack of wanted(references.filter((each) => each.deck === deck && missing.has(keyOf(each))))) {
      if (!isImplied(lack)) {
        deck.findings.push({ card: lack.card, column: lack.column, severity: 'warning', text: describeLack(lack) });
      }
    }
  }
}

/** Every finding of every deck, in the order of their lines. A file that cannot be read is a HostError. */
export async function checkDecks(
  sources: readonly DeckSource[],
  options: CheckOptions = {},
  files: HostFiles = HOST_FILES,
): Promise<Finding[]> {
  const { system, attach = [], codepage, askHolder } = options;
  const decks = sources.map((source) => read(files, source, Codepage.named(codepage)));
  const disks = attach.filter(
    ({ file }) => files.kind(file) === 'file' && withFile(files, file, 'read', imageKind).medium === 'disk',
  );
  const references = await survey(decks, options);
  const inquiry = { needs: wanted(references), disks, codepage };
  const lacks = (await askHolder?.(inquiry)) ?? (await lackingInFolder(system, inquiry, files));
  warnOfLacks(decks, references, new Set(lacks));
  return decks.flatMap(({ name: file, cards, findings }) =>
    findings
      .sort((a, b) => a.card - b.card || a.column - b.column)
      .map(({ card, column, severity, text }) => ({
        file,
        line: card + 1,
        column,
        severity,
        text,
        card: withoutSecrets([cards.at(card) ?? ''])[0],
      })),
  );
}
