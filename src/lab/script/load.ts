// Reads an operator script, with the decks that it names. Everything that is wrong is reported before anything runs.
import path from 'node:path';
import { type Deck, deckBytes, type DeckSource, readDeck } from '../../system/decks.js';
import { HOST_FILES } from '../../system/host.js';
import type { Phases } from '../../system/phases.js';
import { type Codepage, decodeHostText, HostError, hostLines, LINE_END, readWhole } from '../../system/workbench.js';
import { type Action, DIRECTIVES, type Surroundings } from './directives.js';
import { directiveLineOf, directiveNamed, explained } from './syntax.js';
import { wrongCards } from './wrong-cards.js';

export interface ScriptLine {
  /** file:line */
  readonly place: string;
  /** Absent for a line that is typed at the console. */
  readonly directive?: string;
  readonly words: readonly string[];
  readonly action: Action;
}

export interface Script {
  readonly lines: readonly ScriptLine[];
  /** The tapes that it mounts. */
  readonly tapes: readonly string[];
  /** The systems that it names, each with the first place. */
  readonly systems: ReadonlyMap<string, string>;
  /** Whether the systems answer their own questions, as for `vse run`. */
  readonly unattended: boolean;
}

interface Section {
  readonly firstLine: number;
  readonly text: string;
}

/** Whether a file holds job control rather than a script. */
export function isDeck(source: DeckSource, codepage: Codepage): boolean {
  const { bytes } = deckBytes(HOST_FILES, source);
  const lines = hostLines(bytes);
  if (
    lines.some(
      (line) => /^\.[a-z]+\b/i.test(line) && Object.hasOwn(DIRECTIVES, line.slice(1).split(' ')[0].toLowerCase()),
    )
  ) {
    return false;
  }
  return [...lines, codepage.decode(bytes, 0, 80)].some((line) => /^(\/\/ +JOB|\* \$\$ *JOB)\b/i.test(line));
}

/** The script that submits these decks together and leaves them to themselves. */
export async function scriptOfDecks(
  sources: readonly DeckSource[],
  codepage: Codepage,
  phases: Phases,
): Promise<Script> {
  const decks = sources.map((source) => readDeck(HOST_FILES, source, codepage));
  reject((await Promise.all(decks.map((deck) => wrongCards(deck, 0, codepage, phases)))).flat());
  const action: Action = async ({ machine, system }) => void (await machine.submit(system, decks));
  const lines = [{ place: `${decks[0].name}:1`, directive: 'submit', words: [], action }];
  return { lines, tapes: [], systems: new Map(), unattended: true };
}

export async function loadScript(source: DeckSource, codepage: Codepage, phases: Phases): Promise<Script> {
  const { name, bytes } = deckBytes(HOST_FILES, source);
  const problems: string[] = [];
  const { texts, sections } = splitSections(name, bytes, problems);
  const decks = new Map<Deck, number>();
  const script = {
    lines: [] as ScriptLine[],
    tapes: [] as string[],
    systems: new Map<string, string>(),
    unattended: false,
  };
  const beside = (file: string): string => (path.isAbsolute(file) ? file : path.join(path.dirname(name), file));
  /** A section's lines keep their numbers in the script, so that a message about one points at it. */
  const inPlace = ({ firstLine, text }: Section): string => '\n'.repeat(firstLine) + text;
  let place = name;
  const surroundings: Surroundings = {
    deck(file) {
      const section = sections.get(file);
      const whole = readDeck(HOST_FILES, section ? { name, content: inPlace(section) } : beside(file), codepage);
      const deck = { name: whole.name, cards: whole.cards.slice(section?.firstLine) };
      decks.set(deck, section?.firstLine ?? 0);
      return deck;
    },
    textFile(file) {
      const section = sections.get(file);
      if (section) return { path: name, name: file, bytes: Buffer.from(inPlace(section)) };
      return { path: beside(file), name: path.parse(file).name, bytes: readWhole(HOST_FILES, beside(file)) };
    },
    tapePath(file) {
      script.tapes.push(beside(file));
      return beside(file);
    },
    system(given) {
      if (!script.systems.has(given.toUpperCase())) script.systems.set(given.toUpperCase(), place);
      return given.toUpperCase();
    },
  };
  for (const [index, text] of texts) {
    place = `${name}:${index + 1}`;
    try {
      script.lines.push(readLine(place, text, surroundings));
    } catch (error) {
      if (!(error instanceof HostError)) throw error;
      problems.push(/:\d+:\d+: error/.test(error.message) ? error.message : `${place}:1: error: ${error.message}`);
    }
  }
  for (const [deck, firstLine] of decks) {
    for (const problem of await wrongCards(deck, firstLine, codepage, phases)) problems.push(problem);
  }
  reject(problems);
  return script;
}

function reject(problems: readonly string[]): void {
  if (problems.length > 0) throw new HostError([...new Set(problems)].join('\n'));
}

/** Takes out comments, and the files that the script holds between `.file NAME` and `.end`. */
function splitSections(
  name: string,
  bytes: Buffer,
  problems: string[],
): { texts: Map<number, string>; sections: Map<string, Section> } {
  const lines = decodeHostText(bytes).split(LINE_END);
  const texts = new Map<number, string>();
  const sections = new Map<string, Section>();
  for (let index = 0; index < lines.length; index++) {
    const text = lines[index].trim();
    const file = /^\.file\s+(\S+)$/i.exec(text)?.[1];
    if (file === undefined) {
      if (text !== '' && !text.startsWith('#')) texts.set(index, text);
      continue;
    }
    const start = index;
    // .END is also a card, which ends the overrides of CICS. It closes only a section that opened in capitals.
    const closing = text.startsWith('.file') ? /^\.end$/ : /^\.end$/i;
    while (index < lines.length && !closing.test(lines[index].trim())) index++;
    if (index === lines.length) problems.push(`${name}:${start + 1}:1: error: .file ${file} has no .end`);
    if (sections.has(file)) problems.push(`${name}:${start + 1}:1: error: there is a .file ${file} already`);
    sections.set(file, { firstLine: start + 1, text: lines.slice(start + 1, index).join('\n') });
  }
  return { texts, sections };
}

function readLine(place: string, text: string, surroundings: Surroundings): ScriptLine {
  const line = directiveLineOf(text);
  if (!line) return { place, words: [], action: (player) => player.type(text) };
  const { name, words } = line;
  if (name === 'file' || name === 'end') throw new HostError('expected .file NAME, its lines, and .end');
  const directive = directiveNamed(DIRECTIVES, name);
  try {
    return { place, directive: name, words, action: directive.read(line.text, words, surroundings) };
  } catch (error) {
    throw explained(error, name, directive);
  }
}
