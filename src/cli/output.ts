// Standard output, the console log, and how every command reads its decks and ends.
import { readSync } from 'node:fs';
import { LARGEST_DECK_BYTES, requireDeckSize } from '../system/decks.js';
import { type ConsoleEntry, type DeckSource, HostError } from '../system/index.js';

export const ExitStatus = { good: 0, failed: 1, wrongCall: 2 } as const;

const CHARACTERS_WRITTEN_AT_ONCE = 64 * 1024;
const SMALL_DECK_BYTES = 4 * 1024 * 1024;

export function print(text: string): void {
  process.stdout.write(`${text}\n`);
}

let outputFailure: Error | undefined;

function noteFailure(error: NodeJS.ErrnoException | null): void {
  if (error && error.code !== 'EPIPE' && error.code !== 'ERR_STREAM_DESTROYED') outputFailure ??= error;
}

/** A reader that has seen enough, such as head, closes the pipe. After any failure the jobs still run to their end. */
export function watchOutput(): void {
  process.stdout.on('error', noteFailure);
  process.on('exit', () => {
    if (!outputFailure) return;
    process.stderr.write(`vse: standard output cannot be written: ${outputFailure.message}\n`);
    process.exitCode = ExitStatus.wrongCall;
  });
}

/** Waits for a slow reader, so that the text does not pile up. False if standard output cannot be written. */
export async function printPieces(pieces: Iterable<string>): Promise<boolean> {
  const write = async (text: string): Promise<void> =>
    noteFailure(await new Promise((resolve) => process.stdout.write(text, (error) => resolve(error ?? null))));
  let waiting = '';
  for (const piece of pieces) {
    waiting += piece;
    if (waiting.length < CHARACTERS_WRITTEN_AT_ONCE) continue;
    await write(waiting);
    waiting = '';
  }
  if (waiting !== '') await write(waiting);
  // A run may end before Node.js comes to emit the error.
  noteFailure(process.stdout.errored);
  return outputFailure === undefined;
}

export function printJson(document: unknown): void {
  print(JSON.stringify(document, undefined, 2));
}

/** `-` is standard input. */
export function deckSources(names: readonly string[]): DeckSource[] {
  if (names.filter((name) => name === '-').length > 1) throw new HostError('standard input can be read only once');
  return names.map((name) => (name === '-' ? standardInput() : name));
}

function standardInput(): DeckSource {
  const name = '<stdin>';
  let room = Buffer.allocUnsafeSlow(SMALL_DECK_BYTES);
  let bytes = 0;
  for (let count; (count = readSome(room.subarray(bytes))) > 0;) {
    requireDeckSize(name, (bytes += count));
    if (bytes < room.length) continue;
    // The host gives memory only to the part that is written, and so the deck is never there twice.
    const small = room;
    small.copy((room = Buffer.allocUnsafeSlow(LARGEST_DECK_BYTES + 1)));
  }
  return { name, content: room.subarray(0, bytes) };
}

function readSome(room: Buffer): number {
  for (;;) {
    try {
      return readSync(0, room);
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw new HostError(`<stdin>: ${message}`);
      // Another process has left the pipe or terminal non-blocking.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** Prints console lines as they come. Once a second system has spoken, each line says whose it is. */
export function consolePrinter(): (line: ConsoleEntry) => void {
  const systems = new Set<string>();
  return ({ system, text }) => print(systems.add(system).size > 1 ? `${system} ${text}` : text);
}
