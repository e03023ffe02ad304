// Decks as the user hands them in, and as cards.
import { refuseForeignJcl } from '../jobcontrol/index.js';
import type { CardDeck } from '../machine/card-deck.js';
import type { Codepage } from '../machine/codepage.js';
import { HostError } from '../machine/errors.js';
import { type HostFiles, readWhole, withFile } from '../machine/host-files.js';
import { deckCards } from '../machine/host-text.js';
import { imageKind } from '../machine/disk/image-kind.js';

export const LARGEST_DECK_BYTES = 192 * 1024 * 1024;
const MOST_LINES = 2_000_000;

/** A file's path, or a deck's content with a name for messages. */
export type DeckSource = string | { readonly name: string; readonly content: string | Uint8Array };

export interface Deck {
  readonly name: string;
  readonly cards: CardDeck;
}

/** Throws a HostError for what is too large, or is plainly no deck. */
export function deckBytes(files: HostFiles, source: DeckSource): { name: string; bytes: Buffer } {
  const name = typeof source === 'string' ? source : source.name;
  const bytes = typeof source === 'string' ? readDeckFile(files, source) : bytesOf(source.content);
  requireDeckSize(name, bytes.length);
  if (hasMore(bytes, 0x0a, MOST_LINES) || hasMore(bytes, 0x0d, 2 * MOST_LINES)) {
    throw new HostError(`${name}: a deck has at most ${MOST_LINES} lines; vse import takes data of any size`);
  }
  return { name, bytes };
}

const bytesOf = (content: string | Uint8Array): Buffer => (Buffer.isBuffer(content) ? content : Buffer.from(content));

export function requireDeckSize(name: string, bytes: number): void {
  if (bytes > LARGEST_DECK_BYTES) throw new HostError(`${name}: a deck has at most ${LARGEST_DECK_BYTES} bytes`);
}

function hasMore(bytes: Buffer, byte: number, most: number): boolean {
  let count = 0;
  if (bytes.length > most) for (let at = 0; count <= most && (at = bytes.indexOf(byte, at) + 1) > 0;) count++;
  return count > most;
}

function readDeckFile(files: HostFiles, path: string): Buffer {
  if (files.kind(path) === 'file') {
    withFile(files, path, 'read', (file) => {
      requireDeckSize(path, file.size());
      const { description } = imageKind(file);
      if (/CKD|compressed|gzip|bzip2|zip archive|tape image$/.test(description) && !description.startsWith('neither')) {
        throw new HostError(`${path}: a job deck is needed, and this file is ${description}`);
      }
    });
  }
  return readWhole(files, path);
}

/** Throws a HostError that names the place of the first thing that cannot be on a card. */
export function readDeck(files: HostFiles, source: DeckSource, codepage: Codepage): Deck {
  const { name, bytes } = deckBytes(files, source);
  const cards = deckCards(name, bytes, codepage);
  if (cards.every((card) => codepage.decodeTrimmed(card) === '')) throw new HostError(`${name}: the deck is empty`);
  refuseForeignJcl(name, cards, codepage);
  return { name, cards };
}
