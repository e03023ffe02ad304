// The SPACK method, which is only read here. Each code defines the phrase that is the code before it and itself.
// A phrase stays for as long as another is made of it.
import { CODES, FIRST_PHRASE, TerseError, UseOrder } from './codes.js';

export function unspack(codes: Iterable<number>, emit: (symbol: number) => void): void {
  const left = new Uint16Array(CODES);
  const right = new Uint16Array(CODES);
  const users = new Uint16Array(CODES);
  const unused = new UseOrder();
  let defined = FIRST_PHRASE;
  let previous = 0;

  const evict = (): number => {
    const phrase = unused.oldest;
    unused.remove(phrase);
    for (const part of [left[phrase], right[phrase]]) if (part >= FIRST_PHRASE && --users[part] === 0) unused.add(part);
    return phrase;
  };

  for (const code of codes) {
    const phrase = previous === 0 ? 0 : defined < CODES ? defined++ : evict();
    if (code >= defined || code === phrase || (previous !== 0 && [0, previous].includes(phrase))) {
      throw new TerseError('the tersed data is damaged');
    }
    for (const pending = [code]; pending.length > 0;) {
      let part = pending.pop() as number;
      for (; part >= FIRST_PHRASE; part = left[part]) pending.push(right[part]);
      emit(part);
    }
    if (phrase !== 0) {
      left[phrase] = previous;
      right[phrase] = code;
      for (const part of [previous, code]) if (part >= FIRST_PHRASE && users[part]++ === 0) unused.remove(part);
      unused.add(phrase);
    }
    previous = code;
  }
}
