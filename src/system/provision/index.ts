// `--provision`: creates what decks from another site name and this installation lacks, and logs each.
import { Library } from '../../access/library/library.js';
import { LibraryError } from '../../access/library/names.js';
import { sublibraryFault } from '../../access/library/search.js';
import { VtocError } from '../../access/vtoc/label-slots.js';
import { JobControlSettings, type NameReference, type Reference } from '../../jobcontrol/index.js';
import { HostError } from '../../machine/errors.js';
import { LazyList } from '../../machine/indexed.js';
import type { System } from '../../supervisor/system.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { CatalogError } from '../../vsam/catalog/index.js';
import { findCatalog, keyOf, lacking, memberCards, wanted } from '../deck-check/inventory.js';
import { membersIn, surveyDeck } from '../deck-check/survey.js';
import type { Deck } from '../decks.js';
import type { Machine } from '../machine.js';
import { Devices, usesOf } from './devices.js';
import { MESSAGES } from './messages.js';
import { addCatalog, addLibrary, addSpace, addStandardLabel } from './storage.js';

/** A deck that names more is most likely not a deck. */
const MOST_THINGS = 500;
const LIBRARY_VOLUME = 'VSELIB';

export async function provision(machine: Machine, system: System, decks: readonly Deck[]): Promise<void> {
  const references = await referencesOf(machine, system, decks);
  const creatable = wanted(references).filter(({ kind }) => kind !== 'member');
  const lacks = await machine.perform(system, (task) => lacking(task, creatable));
  if (lacks.length > MOST_THINGS) {
    throw new HostError(
      `--provision creates at most ${MOST_THINGS} things at a time, and these decks lack ${lacks.length}`,
    );
  }
  await machine.perform(system, (task) => new Provision(machine, task, references).create(lacks));
}

/** What the decks name, and the procedures and included members that they use, in a library or in the decks themselves. */
async function referencesOf(machine: Machine, system: System, decks: readonly Deck[]): Promise<Reference[]> {
  const { complex, phases } = machine;
  const textOf = (cards: readonly Buffer[]): LazyList<string> =>
    new LazyList(cards.length, (index) => complex.codepage.decodeTrimmed(cards[index]));
  const pending = decks.map(({ cards }) => cards.texts(complex.codepage));
  const catalogued = new Map(pending.flatMap((cards) => [...membersIn(cards)]));
  const followed = new Set<string>();
  const references: Reference[] = [];
  for (let cards; (cards = pending.shift());) {
    const survey = await surveyDeck(cards, phases, complex.component(JobControlSettings).standIns);
    for (const reference of survey.references) {
      references.push(reference);
      if (reference.kind !== 'member' || followed.has(reference.name)) continue;
      followed.add(reference.name);
      const inLibrary = async (): Promise<LazyList<string>> =>
        textOf((await machine.perform(system, (task) => memberCards(task, reference))) ?? []);
      pending.push(catalogued.get(reference.name) ?? (await inLibrary()));
    }
  }
  return references;
}

class Provision {
  private readonly devices: Devices;

  constructor(
    machine: Machine,
    private readonly task: Task,
    private readonly references: readonly Reference[],
  ) {
    this.devices = new Devices(machine, task.system, (what) => this.log(what));
  }

  /** Each kind needs only those before it. */
  *create(lacks: readonly Reference[]): Svc {
    for (const kind of ['device', 'volume', 'catalog', 'label', 'space', 'library', 'sublibrary'] as const) {
      for (const lack of lacks.filter((each) => each.kind === kind)) {
        try {
          yield* this.createOne(lack);
        } catch (error) {
          if (!(error instanceof CatalogError || error instanceof LibraryError || error instanceof VtocError)) {
            throw error;
          }
          const text = MESSAGES.notProvisioned({
            what: keyOf(lack).trim().toUpperCase(),
            reason: error.message.toUpperCase(),
          });
          this.task.system.console.write(this.task, text);
        }
      }
    }
    this.task.complex.requestCommit();
  }

  private *createOne(lack: Reference): Svc {
    const { task, devices } = this;
    if (lack.kind === 'device') return devices.addDevice(usesOf(this.references, lack.address));
    const { name } = lack;
    if (lack.kind === 'volume' && devices.isFree(name)) devices.addDisk(name);
    if (lack.kind === 'catalog') yield* this.catalog(name);
    if (lack.kind === 'label') yield* this.catalogLabel(name);
    if (lack.kind === 'library') yield* this.library(name);
    if (lack.kind === 'sublibrary') yield* this.sublibrary(name);
    if (lack.kind !== 'space') return;
    // A catalog that the decks define themselves is theirs to give space.
    const catalog = yield* findCatalog(task, lack.catalog);
    if (!catalog || (yield* lacking(task, [lack])).length === 0) return;
    yield* addSpace(task, catalog, name);
    this.log(`VSAM SPACE ON ${name} FOR ${catalog.name}`);
  }

  /** A volume takes only one catalog, so each gets its own. */
  private *catalog(name: string): Svc {
    const volser = this.devices.freeVolser('CAT');
    this.devices.addDisk(volser);
    yield* addCatalog(this.task, name, volser);
    this.log(`CATALOG ${name} ON ${volser}`);
  }

  /** CAT= gives only the filename of a standard label at the other site. The catalog that the decks name is the likely one. */
  private *catalogLabel(filename: string): Svc {
    const named = [
      ...new Set(this.references.flatMap((reference) => (reference.kind === 'catalog' ? reference.name : []))),
    ];
    const stem = filename.replace(/U?CAT$|UC$/, '');
    const fileId =
      named.find((name) => name.split('.').includes(stem)) ??
      named.find((name) => !name.includes('MASTER')) ??
      `${filename}.USER.CATALOG`;
    if (!named.includes(fileId) && !(yield* findCatalog(this.task, fileId))) yield* this.catalog(fileId);
    yield* addStandardLabel(this.task, { kind: 'DLBL', code: 'VSAM', filename, fileId, extents: [] });
    this.log(`STANDARD LABEL ${filename} FOR ${fileId}`);
  }

  private *library(name: string): Svc {
    if (this.devices.isFree(LIBRARY_VOLUME)) this.devices.addDisk(LIBRARY_VOLUME);
    yield* addLibrary(this.task, name, LIBRARY_VOLUME);
    this.log(`LIBRARY ${name} ON ${LIBRARY_VOLUME}, WITH A STANDARD LABEL`);
  }

  private *sublibrary(name: string): Svc {
    const { task } = this;
    const { labels } = task.system;
    const [library, sublibrary] = name.split('.');
    const own = this.references.findLast(
      (each): each is NameReference => each.kind === 'label' && each.name === library,
    )?.label;
    const group = { job: task.partition.id };
    if (own) labels.add(group, own);
    try {
      const fault = (yield* sublibraryFault(task, name))?.fault;
      if (fault === undefined) return;
      if (fault === 'no-label') {
        yield* this.library(library);
      } else if (fault === 'no-library') {
        yield* new Library(task, library).define();
        this.log(`LIBRARY ${library}, WHERE ITS LABEL PUTS IT`);
      }
      yield* new Library(task, library).defineSublibrary(sublibrary);
      this.log(`SUBLIBRARY ${name}`);
    } finally {
      labels.clear(group);
    }
  }

  private log(what: string): void {
    this.task.system.console.write(this.task, MESSAGES.provisioned({ what }));
  }
}
