// What a running system has of the things that decks name.
import { LibraryChains } from '../../access/library/chains.js';
import type { Member } from '../../access/library/library.js';
import { LibraryError, SYSTEM_SUBLIBRARY } from '../../access/library/names.js';
import { readMember, sublibraryFault } from '../../access/library/search.js';
import { JobControlSettings, type NameReference, type Reference } from '../../jobcontrol/index.js';
import { hex } from '../../machine/digits.js';
import type { Svc, Task } from '../../supervisor/task.js';
import { type Catalog, CatalogError, catalogNamed, masterCatalog } from '../../vsam/catalog/index.js';

/** Two references with one key are about the same thing. */
export function keyOf(reference: Reference): string {
  if (reference.kind === 'device') return `device ${hex(reference.address, 3)}`;
  // A library is there, or the decks' own business, as soon as it has a label.
  if (reference.kind === 'library') return `label ${reference.name}`;
  return `${reference.kind} ${reference.name}${reference.kind === 'space' ? ` ${reference.catalog ?? ''}` : ''}`;
}

/** The first reference to each thing that the decks do not create themselves. */
export function wanted<Item extends Reference>(references: readonly Item[]): Item[] {
  const seen = new Set(references.filter(({ defines }) => defines).map(keyOf));
  return references.filter((reference) => !seen.has(keyOf(reference)) && seen.add(keyOf(reference)));
}

/** Without a name, the catalog that a job without a job catalog of its own uses. */
export function* findCatalog(task: Task, name: string | undefined): Svc<Catalog | undefined> {
  const chosen = name ?? task.system.labels.find(task.partition, 'IJSYSUC')?.fileId;
  try {
    return yield* chosen === undefined ? masterCatalog(task) : catalogNamed(task, chosen);
  } catch (error) {
    if (error instanceof CatalogError) return undefined;
    throw error;
  }
}

/** A procedure or an included member, looked for as a job in BG would. */
export function* memberCards(task: Task, { name, chain = [] }: NameReference): Svc<readonly Buffer[] | undefined> {
  const { system, complex } = task;
  const [own, type] = name.replace(/^\$\$/, '$$0').split('.');
  const standard = system.partitions
    .get('BG')
    ?.component(LibraryChains)
    .searchOrder(type === 'PROC' ? 'PROC' : 'SOURCE');
  let member: Member | undefined;
  try {
    member = yield* readMember(task, [...new Set([...chain, ...(standard ?? [SYSTEM_SUBLIBRARY])])], `${own}.${type}`);
  } catch (error) {
    if (!(error instanceof LibraryError)) throw error;
  }
  return (
    member?.records ?? (type === 'PROC' ? complex.component(JobControlSettings).hostProcedure(system, own) : undefined)
  );
}

function* isPresent(task: Task, reference: Reference): Svc<boolean> {
  const { units, labels, partitions } = task.system;
  switch (reference.kind) {
    case 'device':
      return units.at(reference.address) !== undefined;
    case 'volume':
      return units.findVolume(reference.name) !== undefined;
    case 'label':
    case 'library':
      return [task.partition, ...partitions.values()].some((partition) => labels.find(partition, reference.name));
    case 'sublibrary':
      return (yield* sublibraryFault(task, reference.name)) === undefined;
    case 'member':
      return (yield* memberCards(task, reference)) !== undefined;
    case 'catalog':
      return (yield* findCatalog(task, reference.name)) !== undefined;
    case 'space': {
      const volume = (yield* findCatalog(task, reference.catalog))?.contents.volume(reference.name);
      return volume?.dataSpaces.some(({ use }) => use === 'SUBALLOCATION') ?? false;
    }
  }
}

export function* lacking<Item extends Reference>(task: Task, references: readonly Item[]): Svc<Item[]> {
  const lacks: Item[] = [];
  for (const reference of references) if (!(yield* isPresent(task, reference))) lacks.push(reference);
  return lacks;
}
