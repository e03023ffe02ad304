// TERSE compresses a library member into another, or expands one that is compressed.
//   // EXEC TERSE,PARM='DD:lib.sublib(name.type) DD:lib.sublib(name.type) [PACK|UNPACK]'
import {
  type CardCheck,
  defineMessages,
  isMemberName,
  isSublibraryName,
  LibraryError,
  type Macros,
  type Svc,
} from '../../src/api/index.js';
import { TerseError } from './codes.js';
import { isTersed, terse, unterse } from './tersed.js';

const MESSAGES = defineMessages({
  refused: {
    id: 'EMU6401I',
    text: 'TERSE TERMINATED: {reason}',
    cause: 'The PARM is wrong, or a member cannot be read or written. No member has changed.',
    action: 'Correct what the message names.',
  },
  done: {
    id: 'EMU6402I',
    text: '{input} ({before}) {participle} INTO {output} ({after})',
    cause: 'TERSE has done its work.',
    action: 'None.',
  },
});

const FAILED = 8;
const UNSUITED_TYPES = /\.(?:DUMP|PHASE)$/;
const MEMBER = String.raw`DD: *([^ (]+)\(([^ )]+)\)`;
const PARM = new RegExp(`^ *${MEMBER} +${MEMBER}(?: +(PACK|UNPACK))? *$`);

interface Place {
  readonly sublibrary: string;
  readonly member: string;
}

const nameOf = ({ sublibrary, member }: Place): string => `${sublibrary}.${member}`;

function parse(parm = ''): { input: Place; output: Place; direction: string | undefined } {
  const match = PARM.exec(parm.toUpperCase());
  if (!match) throw new TerseError("PARM has the form 'DD:lib.sublib(name.type) DD:lib.sublib(name.type)'");
  const [input, output] = [1, 3].map((index) => ({ sublibrary: match[index], member: match[index + 1] }));
  for (const place of [input, output]) {
    if (!isSublibraryName(place.sublibrary) || !isMemberName(place.member)) {
      throw new TerseError(`${nameOf(place)} is not a valid name`);
    }
    if (UNSUITED_TYPES.test(place.member)) throw new TerseError('members of type DUMP and PHASE are not supported');
  }
  if (nameOf(input) === nameOf(output)) throw new TerseError('input and output are the same member');
  return { input, output, direction: match[5] };
}

function* convert(vse: Macros): Svc<string> {
  const { input, output, direction } = parse(vse.parm);
  const [library, sublibrary] = input.sublibrary.split('.');
  const member = yield* vse.library.open(library).read(sublibrary, input.member);
  if (!member) throw new TerseError(`member ${input.member} is not in ${input.sublibrary}`);
  const bytes = Buffer.concat(member.records);
  const expanding = direction ? direction === 'UNPACK' : isTersed(bytes);
  const content = expanding ? unterse(bytes) : terse(member.format, bytes);
  const result = yield* vse.library.catalog(output.sublibrary, output.member, content, { replace: true });
  const [before, after] = [member, result].map(({ size, format }) => `${size} ${format.toUpperCase()}`);
  return MESSAGES.done({
    input: nameOf(input),
    before,
    participle: expanding ? 'UNPACKED' : 'PACKED',
    output: nameOf(output),
    after,
  });
}

export default function* (vse: Macros): Svc<number> {
  try {
    yield* vse.print(yield* convert(vse));
    return 0;
  } catch (error) {
    if (!(error instanceof TerseError || error instanceof LibraryError)) throw error;
    yield* vse.print(MESSAGES.refused({ reason: error.message.toUpperCase() }));
    return FAILED;
  }
}

/** TERSE reads no cards, so all that is found belongs to the EXEC statement. */
export const check: CardCheck = (_cards, parm) => {
  const place = { card: -1, column: 1 };
  try {
    const { input, output } = parse(parm);
    const references = [input, output].map(({ sublibrary }) => ({
      ...place,
      kind: 'sublibrary' as const,
      name: sublibrary,
    }));
    return { findings: [], references, cardsRead: 0 };
  } catch (error) {
    if (!(error instanceof TerseError)) throw error;
    return { findings: [{ ...place, severity: 'error', text: error.message }], cardsRead: 0 };
  }
};
