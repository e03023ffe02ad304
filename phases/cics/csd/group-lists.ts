// Reads what a region is to install.
import type { Macros, Svc } from '../../../src/api/index.js';
import { CsdFile, PRIMARY_CSD } from './csd-file.js';
import {
  type Definition,
  problemWith,
  type StoredDefinition,
  storedDefinition,
  typedDefinition,
} from './definitions.js';
import { CsdError, MESSAGES } from './messages.js';
import { decodeEntry, encodeEntry, RecordFault } from './records.js';

export interface Installables {
  /** In the order of their installation: a later one replaces an earlier one of the same type and name. */
  readonly definitions: Definition[];
  /** For the console: what was missing, or was wrong and is left out. */
  readonly messages: string[];
}

/** The definitions of the types that a region installs. */
export function installables(stored: readonly StoredDefinition[]): Installables {
  const result: Installables = { definitions: [], messages: [] };
  for (const each of stored) {
    const definition = typedDefinition(each);
    const reason = problemWith(each);
    if (reason) result.messages.push(MESSAGES.skipped({ what: `${each.type} ${each.name} OF ${each.group}`, reason }));
    else if (definition) result.definitions.push(definition);
  }
  return result;
}

/** The groups of the lists, whose names may be generic. */
export function* readGroupLists(vse: Macros, lists: readonly string[]): Svc<Installables> {
  const stored: StoredDefinition[] = [];
  const missing: string[] = [];
  try {
    yield* CsdFile.use(vse, PRIMARY_CSD, 'read', function* (csd) {
      for (const list of lists) {
        if ((yield* csd.members(list)).length === 0) missing.push(notFound(`LIST ${list}`));
        stored.push(...(yield* definitionsInList(csd, list, (line) => missing.push(line))));
      }
    });
  } catch (error) {
    if (!(error instanceof CsdError)) throw error;
    missing.push(error.message);
  }
  const { definitions, messages } = installables(stored);
  return { definitions, messages: [...missing, ...messages] };
}

/** `report` gets a message for each group of the list that does not exist. */
export function* definitionsInList(
  csd: CsdFile,
  list: string,
  report: (line: string) => void,
): Svc<StoredDefinition[]> {
  const stored: StoredDefinition[] = [];
  for (const { group } of yield* csd.members(list)) {
    const definitions = yield* csd.definitions(group);
    if (definitions.length === 0) report(notFound(`GROUP ${group}`));
    stored.push(...definitions);
  }
  return stored;
}

function notFound(what: string): string {
  return MESSAGES.skipped({ what, reason: 'IT IS NOT IN THE CSD' });
}

/** The definition as a CSD record, for a region that keeps what it has installed. */
export function encodeDefinition(definition: Definition): Buffer {
  return encodeEntry(storedDefinition(definition), 0);
}

export function decodeDefinition(record: Buffer): Definition {
  const entry = decodeEntry(record);
  const definition = 'given' in entry ? typedDefinition(entry) : undefined;
  if (!definition) throw new RecordFault('THE RECORD IS NOT A DEFINITION THAT A REGION INSTALLS');
  return definition;
}
