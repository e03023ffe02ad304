// What the operands of OPTION, STDOPT and SET have in common: each is a change, and all are read before any is made.
import type { Svc } from '../../supervisor/task.js';
import type { JobControl } from '../control.js';
import { type Operand, operandsOf, readKeywords } from '../syntax/operands.js';
import type { Survey } from './spec.js';

export type Change = (control: JobControl) => Svc | void;
export type Readers = Record<string, (value: Operand) => void>;

export class Changes {
  readonly list: Change[] = [];
  readsCards = false;

  /** A reader that turns its operand into a change. */
  by(read: (value: Operand) => Change): (value: Operand) => void {
    return (value) => void this.list.push(read(value));
  }

  /** A reader for a word without a value. */
  always(change: Change): () => void {
    return () => void this.list.push(change);
  }

  /** Options may be repeated, and the last one counts. */
  read(text: string, readers: Readers): this {
    for (const operand of operandsOf(text, 1)) readKeywords([operand], readers);
    return this;
  }
}

export function* apply(control: JobControl, changes: Changes): Svc {
  for (const change of changes.list) {
    const service = change(control);
    if (service) yield* service;
  }
}

export function surveyChanges(survey: Survey, { readsCards }: Changes): void {
  if (readsCards) survey.readsCards();
}
