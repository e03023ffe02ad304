// `vse check`: finds the faults in decks, and what they need that the installation lacks. It changes nothing.
import path from 'node:path';
import type { CardFinding } from '../../api/phase.js';
import { JobControlSettings, type Reference, withoutSecrets } from '../../jobcontrol/index.js';
import { Codepage } from '../../machine/codepage.js';
import { hex } from '../../machine/digits.js';
import { imageKind } from '../../machine/disk/image-kind.js';
import { HostError } from '../../machine/errors.js';
import { type HostFiles, withFile } from '../../machine/host-files.js';
import { readCards } from '../../machine/host-text.js';
import { deckBytes, type DeckSource } from '../decks.js';
import { DEFINITION_FILE } from '../definition.js';
import { addressOf } from '../hardware.js';
import { HOST_FILES } from '../host.js';
import { defaultInstallation, openFolder } from '../installation.js';
import { Machine } from '../machine.js';
import type { MachineOptions } from '../options.js';
import { keyOf, lacking, wanted } from './inventory.js';
import { membersIn, surveyDeck } from './survey.js';

export type CheckOptions = Pick<MachineOptions, 'system' | 'attach' | 'phases' | 'standIns' | 'codepage'>;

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
  readonly cards: readonly string[];
  readonly findings: CardFinding[];
}

function read(files: HostFiles, source: DeckSource, codepage: Codepage): Deck {
  const { name, bytes } = deckBytes(files, source);
  const findings: CardFinding[] = [];
  const cards = readCards(bytes, codepage, ({ line, column, text }) =>
    findings.push({ card: line - 1, column, severity: 'error', text }),
  );
  const texts = cards.map((card) => codepage.decodeTrimmed(card));
  if (texts.every((text) => text === '')) throw new HostError(`${name}: the deck is empty`);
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

async function examine(machine: Machine, decks: readonly Deck[], tapeAddresses: readonly number[]): Promise<void> {
  const { standIns } = machine.complex.component(JobControlSettings);
  const references: (Reference & { deck: Deck })[] = [];
  for (const deck of decks) {
    const survey = await surveyDeck(deck.cards, machine.phases, standIns);
    const spot = { card: 0, column: 1, deck, defines: true };
    for (const finding of survey.findings) deck.findings.push(finding);
    for (const reference of survey.references) references.push({ ...reference, deck });
    for (const name of membersIn(deck.cards).keys()) references.push({ ...spot, kind: 'member', name });
    for (const address of tapeAddresses) references.push({ ...spot, kind: 'device', address });
  }
  const needs = wanted(references);
  if (needs.length === 0) return;
  const lacks = await machine.perform(await machine.ipl(), (task) => lacking(task, needs));
  const missing = new Set(lacks.map(keyOf));
  const created = new Set(references.filter(({ defines }) => defines).map(keyOf));
  // Space is not worth a word while its volume or catalog is missing, or is yet to be made by the decks.
  const isImplied = (reference: Reference): boolean =>
    reference.kind === 'space' &&
    [`volume ${reference.name}`, `catalog ${reference.catalog}`].some((key) => missing.has(key) || created.has(key));
  for (const deck of decks) {
    for (const lack of wanted(references.filter((each) => each.deck === deck && missing.has(keyOf(each))))) {
      if (!isImplied(lack))
        deck.findings.push({ card: lack.card, column: lack.column, severity: 'warning', text: describeLack(lack) });
    }
  }
}

/** Every finding of every deck, in the order of their lines. A file that cannot be read is a HostError. */
export async function checkDecks(
  sources: readonly DeckSource[],
  options: CheckOptions = {},
  files: HostFiles = HOST_FILES,
): Promise<Finding[]> {
  const { system, attach = [], phases, standIns, codepage } = options;
  const decks = sources.map((source) => read(files, source, Codepage.named(codepage)));
  const disks = attach.filter(
    ({ file }) => files.kind(file) === 'file' && withFile(files, file, 'read', imageKind).medium === 'disk',
  );
  // A folder that holds no installation yet would get the default one.
  const folder =
    system !== undefined && files.kind(path.join(system, DEFINITION_FILE)) ? openFolder(files, system) : undefined;
  try {
    const machine = new Machine(
      { phases, standIns, codepage, attach: disks.map((disk) => ({ ...disk, readOnly: true })) },
      { files, installation: folder?.fork() ?? defaultInstallation() },
    );
    try {
      machine.unattended = true;
      await examine(
        machine,
        decks,
        attach.map(({ cuu }) => addressOf(cuu)),
      );
    } finally {
      machine.close();
    }
  } finally {
    folder?.close();
  }
  return decks.flatMap(({ name: file, cards, findings }) =>
    findings
      .sort((a, b) => a.card - b.card || a.column - b.column)
      .map(({ card, column, severity, text }) => ({
        file,
        line: card + 1,
        column,
        severity,
        text,
        card: withoutSecrets([cards[card] ?? ''])[0],
      })),
  );
}
