// ALTER.
import { type Alteration, CatalogError, type Macros } from '../../../src/api/index.js';
import type { Arguments } from '../frame/arguments.js';
import { catalogMessages } from '../frame/catalog-errors.js';
import { type Command, CommandFailure, ParameterFault } from '../frame/command.js';
import { MESSAGES as SYNTAX } from '../frame/messages.js';
import { attributesOf } from './attributes.js';
import { MESSAGES } from './messages.js';
import {
  BUFFERSPACE,
  CATALOG,
  either,
  ERASE,
  EXCEPTIONEXIT,
  expiryOf,
  FREESPACE,
  KEYS,
  keyword,
  openCatalog,
  OWNER,
  PROTECTION,
  protectionOf,
  RECORDSIZE,
  RETENTION,
  REUSE,
  SHAREOPTIONS,
  UNIQUEKEY,
  UPDATE,
  UPGRADE,
  validateValues,
  VOLSERS,
  WRITECHECK,
} from './parameters.js';

const NULLIFIABLE = [
  'MASTERPW MRPW',
  'CONTROLPW CTLPW',
  'UPDATEPW UPDPW',
  'READPW RDPW',
  'CODE',
  'OWNER',
  'RETENTION RETN',
];

export const ALTER: Command = {
  name: 'ALTER',
  help: 'Changes an entry',
  takes: 'name',
  parameters: [
    keyword('NEWNAME NEWNM', 'Its new name', { takes: 'name' }),
    keyword('NULLIFY NULL', 'What to take away', {
      parameters: NULLIFIABLE.map((spellings) => keyword(spellings, 'Is taken away')),
    }),
    keyword('ADDVOLUMES AVOL', 'More candidate volumes', { ...VOLSERS, refers: 'space' }),
    keyword('REMOVEVOLUMES REMOVEVOLUME RVOL', 'Candidate volumes to drop', VOLSERS),
    ...either(['INHIBIT INH', 'It may only be read'], ['UNINHIBIT UNINH', 'It may be changed again']),
    keyword('FILE', 'Has no effect: volumes are found by their volsers', { takes: 'filename' }),
    BUFFERSPACE,
    FREESPACE,
    KEYS,
    RECORDSIZE,
    SHAREOPTIONS,
    OWNER,
    EXCEPTIONEXIT,
    ...ERASE,
    ...REUSE,
    ...UNIQUEKEY,
    ...UPDATE,
    ...UPGRADE,
    ...WRITECHECK,
    ...PROTECTION,
    ...RETENTION,
    CATALOG,
  ],
  security: 'alter',
  validate(args) {
    const changes = [...args.given.values()].filter(({ parameter }) => !['CATALOG', 'FILE'].includes(parameter.name));
    if (changes.length === 0) {
      throw new ParameterFault(SYNTAX.missing({ keyword: 'ALTER', needed: 'SOMETHING TO CHANGE' }), args);
    }
    validateValues(args);
  },
  *run({ vse, report }, args) {
    const [{ text: name, password }] = args.values;
    const catalog = yield* openCatalog(vse, args);
    try {
      const alternate = (yield* catalog.entry(name))?.type === 'AIX';
      yield* catalog.alter(name, { ...alterationOf(vse, args), attributes: attributesOf(args, alternate), password });
    } catch (error) {
      throw error instanceof CatalogError ? new CommandFailure(yield* catalogMessages(vse, error, name)) : error;
    }
    yield* report(0, MESSAGES.altered({ name }));
  },
};

/** A new value wins over NULLIFY. */
function alterationOf(vse: Macros, args: Arguments): Alteration {
  const nulled = <Empty>(name: string, empty: Empty): Empty | undefined =>
    args.get('NULLIFY')?.has(name) ? empty : undefined;
  const password = (name: string): string | null | undefined => args.text(name) ?? nulled(name, null);
  const { code = nulled('CODE', ''), attempts } = protectionOf(args);
  return {
    newName: args.text('NEWNAME'),
    owner: args.text('OWNER') ?? nulled('OWNER', ''),
    expires: expiryOf(vse, args) ?? nulled('RETENTION', null),
    passwords: {
      master: password('MASTERPW'),
      control: password('CONTROLPW'),
      update: password('UPDATEPW'),
      read: password('READPW'),
    },
    code,
    attempts,
    update: args.flag('UPDATE'),
    addVolumes: args.texts('ADDVOLUMES'),
    removeVolumes: args.texts('REMOVEVOLUMES'),
  };
}
