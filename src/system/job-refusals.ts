// Which of the locks and files that a job was refused, if any, explains what became of it.
import type { Explanation } from '../attention/why/index.js';
import { CancelCode } from '../supervisor/cancel.js';
import type { StepEvent } from '../supervisor/hooks.js';

export const HIGHEST_GOOD_RC = 4;

/** How a program that was refused something may come to be canceled. Any other cancel has a cause of its own. */
const CANCELS_AFTER_REFUSAL: readonly number[] = [
  CancelCode.lockFailure,
  CancelCode.programRequest,
  CancelCode.programCheck,
];

export class JobRefusals {
  /** The last of the current step, and whether the job has got that lock since. */
  private current: { readonly name: Buffer; readonly explanation: Explanation; overcome?: boolean } | undefined;
  private ofFailedStep: Explanation | undefined;
  private ofCanceledStep: Explanation | undefined;

  refused(name: Buffer, explanation: Explanation): void {
    this.current = { name: Buffer.from(name), explanation };
  }

  granted(name: Buffer): void {
    if (this.current?.name.equals(name)) this.current.overcome = true;
  }

  stepStarted(): void {
    this.current = undefined;
  }

  stepEnded({ rc = 0, cancel }: StepEvent): void {
    if (cancel && CANCELS_AFTER_REFUSAL.includes(cancel.code)) this.ofCanceledStep ??= this.standing;
    if (!cancel && rc > HIGHEST_GOOD_RC && this.current) this.ofFailedStep = this.current.explanation;
    this.current = undefined;
  }

  /** Job control's own refusals, between steps, are still `current` at the end. */
  explaining(status: string): Explanation | undefined {
    const ofStep = status === 'canceled' ? this.ofCanceledStep : status === 'ended' ? this.ofFailedStep : undefined;
    return ofStep ?? this.standing;
  }

  private get standing(): Explanation | undefined {
    return this.current?.overcome ? undefined : this.current?.explanation;
  }
}
