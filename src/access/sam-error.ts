import { Cancel, CancelCode } from '../supervisor/cancel.js';

/** A sequential file or a tape cannot be used. A program may catch this; otherwise it cancels the task. */
export class SamError extends Cancel {
  constructor(message: string) {
    super(CancelCode.illegalService, message, false);
  }
}
