// BSTADMIN's commands.
import { type AccessLevel, type Macros, SecurityError, type Svc } from '../../src/api/index.js';
import { added, changed, find, type Key, type Kind, type Records, removed } from './edits.js';
import { describe } from './listing.js';
import type { Command, Keyword, Operands, Shape } from './syntax.js';

const LEVELS: readonly AccessLevel[] = ['NONE', 'READ', 'UPDATE', 'ALTER'];
const ID: Shape = { pattern: /^[A-Z0-9@#$]{1,8}$/, rule: 'A USER OR GROUP NAME OF 1 TO 8 LETTERS, DIGITS OR @#$' };
const PROFILE: Shape = {
  pattern: /^[!-)+-~]{1,39}$/,
  rule: 'A PROFILE NAME OF 1 TO 39 CHARACTERS. GEN MAKES IT GENERIC',
};
const LISTED: Shape = { pattern: /^[!-~]{1,39}$/, rule: 'A NAME, OR THE START OF ONE AND AN ASTERISK' };
const LEVEL: Shape = { pattern: /^(N(ONE)?|R(EAD)?|U(PD(ATE)?)?|A(LT(ER)?)?)$/, rule: 'NONE, READ, UPDATE OR ALTER' };

const GENERIC: readonly Keyword[] = [{ spellings: ['GEN', 'GENERIC'], not: 'NOGEN' }, { spellings: ['NOGEN'] }];
const DATA: Keyword = { spellings: ['DATA'], value: { pattern: /^[ -~]{0,20}$/, rule: 'UP TO 20 CHARACTERS' } };
const OF_PROFILE: readonly Keyword[] = [...GENERIC, { spellings: ['UACC', 'UAC'], value: LEVEL }, DATA];
const PASSWORD: Keyword = {
  spellings: ['PASSWORD', 'PWD'],
  value: { pattern: /^[A-Z0-9@#$]{3,8}$/i, rule: '3 TO 8 LETTERS, DIGITS OR @#$' },
};
const ADMINISTRATOR: readonly Keyword[] = [
  { spellings: ['ADMINISTRATOR', 'ADMIN'], not: 'NOADMINISTRATOR' },
  { spellings: ['NOADMINISTRATOR', 'NOADMIN'] },
];

function levelOf({ keywords }: Operands, keyword: string): AccessLevel | undefined {
  return LEVELS.find((level) => level[0] === keywords.get(keyword)?.[0]);
}

function keyOf<Wanted extends Kind>(kind: Wanted, { names, keywords }: Operands): Key<Wanted> {
  return { kind, name: names[0], generic: keywords.has('GEN') };
}

function editing(edit: (records: Records, operands: Operands, vse: Macros) => Records): Command['run'] {
  return (vse, operands) => vse.catalog.security.change((records) => edit(records, operands, vse));
}

function deleting(kind: Kind): Command['run'] {
  return editing((records, operands) => removed(records, keyOf(kind, operands)));
}

function listing(kind: Kind): Command['run'] {
  return function* (vse, { names: [wanted], keywords }): Svc<string[]> {
    const records = yield* vse.catalog.security.records();
    const named = records.filter(({ name }) =>
      wanted.endsWith('*') ? name.startsWith(wanted.slice(0, -1)) : name === wanted,
    );
    const chosen = named.filter(
      (record) => record.kind === kind && !keywords.has('generic' in record && record.generic ? 'NOGEN' : 'GEN'),
    );
    if (chosen.length === 0 && wanted !== '*') throw new SecurityError(`${kind} ${wanted} IS NOT DEFINED`);
    return chosen.sort((a, b) => (a.name < b.name ? -1 : 1)).flatMap((record) => describe(record, records));
  };
}

function addProfile(records: Records, operands: Operands): Records {
  const { names, keywords } = operands;
  return added(records, {
    kind: 'FACILITY',
    name: names[0],
    generic: keywords.has('GEN'),
    universal: levelOf(operands, 'UACC') ?? 'NONE',
    data: keywords.get('DATA') ?? '',
    permits: [],
  });
}

function permit(records: Records, operands: Operands): Records {
  const id = operands.keywords.get('ID') ?? '';
  return changed(records, keyOf('FACILITY', operands), (profile) => {
    const others = profile.permits.filter((other) => other.id !== id);
    if (!operands.keywords.has('DELETE')) {
      return { ...profile, permits: [...others, { id, access: levelOf(operands, 'ACCESS') ?? 'READ' }] };
    }
    if (others.length === profile.permits.length) {
      throw new SecurityError(`${id} IS NOT ON THE ACCESS LIST OF ${profile.name}`);
    }
    return { ...profile, permits: others };
  });
}

function changeUser(records: Records, operands: Operands, vse: Macros): Records {
  const { keywords } = operands;
  const password = keywords.get('PASSWORD');
  return changed(records, keyOf('USER', operands), (user) => ({
    ...user,
    ...(password && vse.catalog.security.hashPassword(user.name, password)),
    administrator: keywords.has('ADMINISTRATOR') || (user.administrator && !keywords.has('NOADMINISTRATOR')),
  }));
}

function membership(joining: boolean): Command['run'] {
  return editing((records, operands) => {
    const [, user] = operands.names;
    if (joining) find(records, { kind: 'USER', name: user });
    return changed(records, keyOf('GROUP', operands), (group) => {
      if (group.members.includes(user) === joining) {
        throw new SecurityError(`${user} IS ${joining ? 'ALREADY' : 'NOT'} IN GROUP ${group.name}`);
      }
      return {
        ...group,
        members: joining ? [...group.members, user] : group.members.filter((member) => member !== user),
      };
    });
  });
}

export const COMMANDS: readonly Command[] = [
  {
    spellings: ['ADD FACILITY', 'AD FACILITY'],
    help: 'Adds a profile',
    names: [PROFILE],
    keywords: OF_PROFILE,
    run: editing(addProfile),
  },
  {
    spellings: ['CHANGE FACILITY', 'CH FACILITY'],
    help: 'Changes a profile',
    names: [PROFILE],
    keywords: OF_PROFILE,
    run: editing((records, operands) =>
      changed(records, keyOf('FACILITY', operands), (old) => ({
        ...old,
        universal: levelOf(operands, 'UACC') ?? old.universal,
        data: operands.keywords.get('DATA') ?? old.data,
      })),
    ),
  },
  {
    spellings: ['DELETE FACILITY', 'DE FACILITY'],
    help: 'Deletes a profile',
    names: [PROFILE],
    keywords: GENERIC,
    run: deleting('FACILITY'),
  },
  {
    spellings: ['LIST FACILITY', 'LI FACILITY'],
    help: 'Lists profiles',
    names: [LISTED],
    keywords: GENERIC,
    run: listing('FACILITY'),
  },
  {
    spellings: ['PERMIT FACILITY', 'PE FACILITY'],
    help: "Puts a user or a group on a profile's access list, or takes it off",
    names: [PROFILE],
    keywords: [
      ...GENERIC,
      { spellings: ['ID'], value: ID, required: true },
      { spellings: ['ACCESS', 'ACC'], value: LEVEL, not: 'DELETE' },
      { spellings: ['DELETE', 'DEL'] },
    ],
    run: editing(permit),
  },
  {
    spellings: ['ADD USER', 'AD USER'],
    help: 'Adds a user',
    names: [ID],
    keywords: [{ ...PASSWORD, required: true }, ...ADMINISTRATOR],
    run: editing((records, { names: [name], keywords }, vse) => {
      const secret = vse.catalog.security.hashPassword(name, keywords.get('PASSWORD') ?? '');
      return added(records, { kind: 'USER', name, administrator: keywords.has('ADMINISTRATOR'), ...secret });
    }),
  },
  {
    spellings: ['CHANGE USER', 'CH USER'],
    help: 'Changes a user',
    names: [ID],
    keywords: [PASSWORD, ...ADMINISTRATOR],
    run: editing(changeUser),
  },
  { spellings: ['DELETE USER', 'DE USER'], help: 'Deletes a user', names: [ID], run: deleting('USER') },
  {
    spellings: ['LIST USER', 'LI USER', 'LISTU', 'LU'],
    help: 'Lists users and their groups',
    names: [LISTED],
    run: listing('USER'),
  },
  {
    spellings: ['ADD GROUP', 'ADDGROUP', 'AG'],
    help: 'Adds a group',
    names: [ID],
    keywords: [DATA],
    run: editing((records, { names: [name], keywords }) =>
      added(records, { kind: 'GROUP', name, data: keywords.get('DATA') ?? '', members: [] }),
    ),
  },
  {
    spellings: ['CHANGE GROUP', 'CHNGROUP', 'CG'],
    help: "Changes a group's description",
    names: [ID],
    keywords: [{ ...DATA, required: true }],
    run: editing((records, operands) =>
      changed(records, keyOf('GROUP', operands), (old) => ({ ...old, data: operands.keywords.get('DATA') ?? '' })),
    ),
  },
  { spellings: ['DELETE GROUP', 'DELGROUP', 'DG'], help: 'Deletes a group', names: [ID], run: deleting('GROUP') },
  { spellings: ['LIST GROUP', 'LISTG', 'LG'], help: 'Lists groups', names: [LISTED], run: listing('GROUP') },
  { spellings: ['CONNECT', 'CO'], help: 'Puts a user into a group', names: [ID, ID], run: membership(true) },
  { spellings: ['REMOVE', 'RE'], help: 'Takes a user out of a group', names: [ID, ID], run: membership(false) },
  {
    spellings: ['PERFORM DATASPACE REFRESH', 'PF DATASPACE REFRESH'],
    help: 'Puts the profiles and groups into effect',
    run: (vse) => vse.catalog.security.refresh(),
  },
  {
    spellings: ['STATUS', 'ST'],
    help: 'Says whether batch security is on',
    *run(vse) {
      return ['', `BATCH SECURITY IS ${vse.catalog.security.on ? 'ACTIVE' : 'NOT ACTIVE'}`];
    },
  },
];
