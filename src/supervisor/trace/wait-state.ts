// A wait state that a trace puts the system in: no partition is dispatched until a key of the hardware console is pressed.
// The attention routine goes on, in place of that console's own means to look at storage.
import { hex } from '../../machine/digits.js';
import { LOW_CORE } from '../control-blocks.js';
import { Ecb } from '../events.js';
import type { System } from '../system.js';
import type { Svc, Task } from '../task.js';
import { MESSAGES } from './messages.js';

const HALT_WAIT_CODE = 0x0000_eeee;

export const HARDWARE_KEYS = ['EXTERNAL', 'RESTART'] as const;
export type HardwareKey = (typeof HARDWARE_KEYS)[number];

export interface WaitReason {
  readonly code: number;
  readonly key: HardwareKey;
  readonly reason: string;
  /** What comes before the key in the message. */
  readonly advice: string;
}

export class WaitState {
  private readonly keys = new Map<HardwareKey, Ecb>();
  private readonly over = new Ecb();
  private holds = 0;
  private dismissed = false;

  constructor(private readonly system: System) {}

  /** Gives the ECB that the key posts. */
  enter({ code, key, reason, advice }: WaitReason): Ecb {
    const { console, attention, storage } = this.system;
    const pressed = this.keys.get(key) ?? new Ecb();
    if (!this.keys.has(key)) this.hold();
    this.keys.set(key, pressed);
    LOW_CORE.waitCode.set(storage.view(0, LOW_CORE.byteLength), code);
    console.writeAs('AR', attention.replyId, MESSAGES.waiting({ code: hex(code, 8), reason, advice, key }));
    return pressed;
  }

  /** For a trace that was told to stop the system at this event. */
  halt(reason: string): void {
    this.enter({ code: HALT_WAIT_CODE, key: 'RESTART', reason, advice: 'TO GO ON, ENTER' });
  }

  /** False if the system does not wait for this key. */
  press(key: HardwareKey): boolean {
    const pressed = this.keys.get(key);
    if (!pressed) return false;
    this.keys.delete(key);
    LOW_CORE.waitCode.set(this.system.storage.view(0, LOW_CORE.byteLength), 0);
    pressed.post();
    this.release();
    return true;
  }

  /** Stops the partitions without a word, until `release`. */
  hold(): void {
    if (this.holds++ > 0) return;
    this.review();
    // A timer that is due makes the running task give way at its next service.
    this.system.after(0, () => undefined);
  }

  release(): void {
    if (--this.holds === 0) this.review();
  }

  /** For a task that cannot be stopped from outside just now. */
  *sitOut(task: Task): Svc {
    while (this.system.inWaitState && task.partition !== this.system.attention) {
      yield* this.over.wait(task, { kind: 'event', what: 'the end of the wait state' });
    }
  }

  /** For a shut-down, in which jobs must end and nobody is there to press a key. */
  dismiss(): void {
    this.dismissed = true;
    this.review();
  }

  private review(): void {
    this.system.inWaitState = this.holds > 0 && !this.dismissed;
    if (this.system.inWaitState) this.over.clear();
    else this.over.post();
    this.system.complex.dispatcher.review();
  }
}
